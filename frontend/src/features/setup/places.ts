/** The settings that name links and nodes: reading them, changing them, and marking them on the map. */
import type { Settings, StudyKind } from "@/api/types";
import type { Geometry } from "@/features/map/geometry";
import type { Mark } from "@/features/map/scene";
import { INK, type Rgb, rgb } from "@/lib/colour";
import { t } from "@/lib/i18n";

import { FORMS, valueIn } from "./forms";
import type { Parameter } from "./parameters";

/** One list of ids: a parameter, or one group of a parameter that holds several. */
export interface Place {
  parameter: Parameter;
  group?: number;
}

export const titleOf = ({ parameter, group }: Place) =>
  group === undefined ? parameter.title : t("Frozen district {n}", { n: group + 1 });

export const groupsIn = (settings: Settings, { name }: Parameter) => (valueIn(settings, name) ?? []) as string[][];

/** A junction that has just been picked has no value yet. */
type JunctionValue = [id: string, value: number | null];

export const valuesIn = (settings: Settings, { name }: Parameter) =>
  Object.entries(valueIn(settings, name) ?? {}) as JunctionValue[];

export const putValues = ({ name }: Parameter, values: readonly JunctionValue[]) => ({
  [name]: values.length > 0 ? Object.fromEntries(values) : null,
});

export const takesOnlyJunctions = ({ name, quantity }: Parameter) => name === "hydrants" || quantity !== undefined;

/** Whether a setting can name this id. */
export function admits(parameter: Parameter, { linkById, nodeById }: Geometry, id: string): boolean {
  if (parameter.elements === "links") return linkById.has(id);
  const node = nodeById.get(id);
  return node !== undefined && !(takesOnlyJunctions(parameter) && node.symbol);
}

export function idsAt(settings: Settings, { parameter, group }: Place): string[] {
  if (parameter.quantity) return valuesIn(settings, parameter).map(([id]) => id);
  if (group !== undefined) return groupsIn(settings, parameter)[group] ?? [];
  return (valueIn(settings, parameter.name) ?? []) as string[];
}

/** The change that puts these ids in a place. A group left empty stays, so that the others keep their numbers. */
export function putIds(settings: Settings, { parameter, group }: Place, ids: readonly string[]) {
  const unique = [...new Set(ids)];
  if (parameter.quantity) {
    const known = new Map(valuesIn(settings, parameter));
    return putValues(
      parameter,
      unique.map((id) => [id, known.get(id) ?? null]),
    );
  }
  if (group === undefined) return { [parameter.name]: unique };
  return { [parameter.name]: groupsIn(settings, parameter).toSpliced(group, 1, unique) };
}

/** The settings as they are sent, without the groups that were begun and left empty. */
export const finished = (settings: Settings): Settings => ({
  ...settings,
  frozen: settings.frozen?.filter((group) => group.length > 0),
});

/** Widest first, so that a link in several lists shows each colour. */
const LOOKS: Partial<Record<string, { colour: Rgb; pixels: number }>> = {
  area: { colour: rgb(0x56b4e9), pixels: 10 },
  frozen: { colour: rgb(0x332288), pixels: 7 },
  hydrants: { colour: rgb(0xd55e00), pixels: 8 },
  keep_open: { colour: rgb(0x009e73), pixels: 8 },
  valves: { colour: rgb(0xe69f00), pixels: 6.5 },
  meters: { colour: rgb(0xcc79a7), pixels: 7.5 },
  already_closed: { colour: rgb(0x882255), pixels: 5 },
  trunk: { colour: rgb(0x0072b2), pixels: 4 },
  pipes: { colour: rgb(0xcc79a7), pixels: 8 },
  fire_flows: { colour: rgb(0x882255), pixels: 9 },
  junction_pressures: { colour: rgb(0x0072b2), pixels: 12 },
  leave_alone: { colour: rgb(0x009e73), pixels: 6 },
};

export const lookOf = ({ name }: Parameter) => LOOKS[name] ?? { colour: INK, pixels: 6 };

export function marksOf(kind: StudyKind, settings: Settings, { nodes, links }: Geometry): Mark[] {
  const wide = (diameter: number) => diameter >= (settings.trunk_diameter ?? Infinity);
  return FORMS[kind].parameters
    .filter(({ elements }) => elements)
    .map((parameter) => {
      const ids = new Set(idsAt(settings, { parameter }).flat());
      const ofLinks = parameter.elements === "links";
      const isTrunk = parameter.name === "trunk";
      return {
        label: parameter.title,
        ...lookOf(parameter),
        nodes: ofLinks ? [] : nodes.filter(({ id }) => ids.has(id)),
        links: ofLinks
          ? links.filter((link) => ids.has(link.id) || (isTrunk && !link.symbol && wide(link.diameter)))
          : [],
      };
    })
    .filter(({ nodes, links }) => nodes.length + links.length > 0)
    .sort((a, b) => b.pixels - a.pixels);
}
