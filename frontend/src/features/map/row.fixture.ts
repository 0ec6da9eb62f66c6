import type { NetworkMap } from "@/api/types";

import { buildGeometry } from "./geometry";

/** R - A - B - C in a row, with a pump first and a bend in the last pipe. */
const MAP: NetworkMap = {
  node_ids: ["A", "B", "C", "R"],
  node_kind: [0, 0, 0, 1],
  xy: [1, 0, 2, 0, 4, 0, 0, 0],
  elevation_m: [0, 0, 0, 50],
  link_ids: ["R-A", "A-B", "B-C"],
  link_kind: [2, 1, 1],
  ends: [3, 0, 0, 1, 1, 2],
  length_m: [0, 100, 100],
  diameter_mm: [0, 150, 150],
  closed: [],
  vertex_counts: [0, 0, 1],
  vertices: [3, 1],
};

export const geometry = buildGeometry(MAP, false);
