/** The mean flows between districts, laid out from left to right. Flows that close a cycle run back. */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from "@dagrejs/dagre";

import type { DistrictReport } from "@/api/types";

export const BOX = { width: 58, height: 30 };

export interface Flow {
  /** District numbers; 0 is whatever lies in no district. */
  from: number;
  to: number;
  lps: number;
  links: string[];
}

/** One for each direction in which water passes between two districts. */
export function flowsOf(districts: readonly Pick<DistrictReport, "number" | "connections">[]): Flow[] {
  const flows = new Map<string, Flow>();
  for (const { number, connections } of districts) {
    for (const { link, neighbour, flow_lps } of connections) {
      // A meter between two districts is listed under both, and counted where its water arrives.
      if (flow_lps === 0 || (flow_lps < 0 && neighbour !== 0)) continue;
      const [from, to] = flow_lps > 0 ? [neighbour, number] : [number, neighbour];
      const known = flows.get(`${from} ${to}`) ?? { from, to, lps: 0, links: [] };
      flows.set(`${from} ${to}`, { from, to, lps: known.lps + Math.abs(flow_lps), links: [...known.links, link] });
    }
  }
  return [...flows.values()];
}

export function layOut(numbers: readonly number[], flows: readonly Flow[]) {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: "LR", acyclicer: "greedy", nodesep: 12, edgesep: 6, ranksep: 48, marginx: 4, marginy: 6 });
  const all = [...new Set([...flows.flatMap(({ from, to }) => [from, to]), ...numbers])].sort((a, b) => a - b);
  for (const number of all) graph.setNode(String(number), { ...BOX });
  const most = Math.max(...flows.map(({ lps }) => lps));
  for (const { from, to, lps } of flows) {
    // Where a cycle must be broken, the small flows are the ones drawn backwards.
    const weight = Math.ceil((8 * lps) / most);
    graph.setEdge(String(from), String(to), { weight, width: 30, height: 12, labelpos: "c" });
  }
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    boxes: all.map((number) => {
      const { x = 0, y = 0 } = graph.node(String(number));
      return { number, x, y };
    }),
    arrows: flows.map((flow) => {
      const { points = [], x = 0, y = 0 } = graph.edge(String(flow.from), String(flow.to));
      return { ...flow, points, x, y, share: flow.lps / most };
    }),
  };
}
