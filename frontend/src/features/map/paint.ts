/** The colour of every element. */
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import { GROUND, mix, NEUTRAL, type Rgb, rgb } from "@/lib/colour";

import type { MapElement, MapLink, MapNode } from "./geometry";
import { classify } from "./scales";
import { districtOfLink, nodesUnder, type Subject } from "./scene";
import type { Shading } from "./shading";

/** The colour of what lies in no district, or has no value. */
export const OUTSIDE = mix(NEUTRAL, GROUND, 0.3);
export const TRUNK = rgb(0x56626c);
export const DIFFERING = rgb(0xffd21f);

export interface Paint {
  /** Whether the nodes carry values, and so deserve to be seen. */
  atNodes?: boolean;
  /** Whether only the links do, so that nodes would merely break them up. */
  atLinks?: boolean;
  node: (node: MapNode) => Rgb;
  link: (link: MapLink) => Rgb;
  /** Whether a symbol lies away from the chosen district. */
  faint?: (element: MapElement) => boolean;
  /** The tint behind a link that makes districts read as areas. */
  area?: (link: MapLink) => Rgb | undefined;
  /** The colour of the trunk mains, where they are told apart. */
  trunk?: Rgb;
}

function byValue({ scale, nodes, links, ends }: Shading): Paint {
  const colourOf = (value: number | null | undefined) => (value == null ? OUTSIDE : classify(scale, value));
  const ofEnds = ({ from, to }: MapLink) => {
    const known = [nodes?.[from], nodes?.[to]].filter((value) => value != null);
    return known.length > 0 ? ends?.(...known) : null;
  };
  return {
    atNodes: nodes !== undefined,
    atLinks: nodes === undefined,
    node: ({ index }) => colourOf(nodes?.[index]),
    link: (link) => colourOf(links ? links[link.index] : ofEnds(link)),
  };
}

function byDistrict(districts: readonly number[], colours: DistrictColours): Paint {
  return {
    node: ({ index }) => (districts[index] ? colours(districts[index]) : OUTSIDE),
    link: (link) => (districts[link.from] || districts[link.to] ? colours(districtOfLink(link, districts)) : OUTSIDE),
    area: (link) => {
      const district = districtOfLink(link, districts);
      return district ? mix(colours(district), GROUND, 0.84) : undefined;
    },
    trunk: TRUNK,
  };
}

const PLAIN: Paint = { node: () => NEUTRAL, link: () => NEUTRAL };

/** All but the chosen district fades. */
export function paint(subject: Subject, by: Shading | "district" | "plain", chosen: number | undefined): Paint {
  const { districts, districtColours } = subject;
  const unshaded = districts && by === "district" ? byDistrict(districts, districtColours) : PLAIN;
  const full = typeof by === "string" ? unshaded : byValue(by);
  if (chosen === undefined || !districts) return full;
  const fade = (colour: Rgb, district: number | undefined) =>
    district === chosen ? colour : mix(colour, GROUND, 0.72);
  return {
    ...full,
    faint: (element) => nodesUnder(element).every((node) => districts[node] !== chosen),
    node: (node) => fade(full.node(node), districts[node.index]),
    link: (link) => fade(full.link(link), districtOfLink(link, districts)),
    trunk: full.trunk && fade(full.trunk, 0),
    area: full.area && ((link) => (districtOfLink(link, districts) === chosen ? full.area?.(link) : undefined)),
  };
}
