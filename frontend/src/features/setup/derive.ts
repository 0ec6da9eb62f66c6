/** The settings of a study that goes on from one district of an earlier design. */
import type { DesignReport, Settings } from "@/api/types";
import type { Geometry } from "@/features/map/geometry";
import { stillClosed } from "@/features/map/scene";

type Design = Pick<DesignReport, "districts" | "closed" | "already_closed" | "opened">;

const nodesOf = ({ nodes }: Geometry, { districts }: Design, district: number) =>
  nodes.filter(({ index }) => districts[index] === district).map(({ id }) => id);

/** Keeps the district's nodes and its closed boundary, and divides the rest into one district fewer. */
export function freeze(settings: Settings, geometry: Geometry, design: Design, district: number): Settings {
  const nodes = nodesOf(geometry, design, district);
  const inside = new Set(nodes);
  const earlier = settings.frozen ?? [];
  const others = earlier.filter((group) => !group.some((id) => inside.has(id)));
  const boundary = design.closed.filter((id) => {
    const link = geometry.linkById.get(id);
    return link && [link.from, link.to].some((end) => design.districts[end] === district);
  });
  const added = others.length + 1 - earlier.length;
  const fewer = (count: number) => Math.max(count - added, 2);
  const range = settings.districts_range;
  return {
    ...settings,
    frozen: [...others, nodes],
    already_closed: [...new Set([...(settings.already_closed ?? []), ...boundary])],
    districts: settings.districts && fewer(settings.districts),
    districts_range: range && [fewer(range[0]), fewer(range[1])],
  };
}

/** Divides the district alone, in a network where all of the design's valves are closed. */
export function subdivide(settings: Settings, geometry: Geometry, design: Design, district: number): Settings {
  return {
    ...settings,
    area: nodesOf(geometry, design, district),
    already_closed: [...new Set([...stillClosed(design), ...design.closed])],
    mode: "metered",
    districts: 2,
    districts_range: undefined,
    trunk_fed: undefined,
    frozen: undefined,
    size_target: undefined,
    size_limits: undefined,
  };
}
