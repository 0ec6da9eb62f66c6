import { expect, test } from "vitest";

import { BOX, flowsOf, layOut } from "./flows";

/** Water runs round 1, 2 and 3, back from 2 to 1 as well, and in and out of the trunk mains. */
const METERS = [
  [0, 1, 9],
  [1, 2, 5],
  [1, 2, 1],
  [2, 1, 0.5],
  [2, 3, 4],
  [3, 1, 2],
  [3, 0, 1],
] as const;

const districts = [1, 2, 3, 4].map((number) => ({
  number,
  connections: METERS.flatMap(([from, to, lps], at) => {
    const meter = { link: `M${at}`, diameter_mm: 100 };
    if (to === number) return [{ ...meter, neighbour: from, flow_lps: lps }];
    return from === number ? [{ ...meter, neighbour: to, flow_lps: -lps }] : [];
  }),
}));

test("each meter counts once, and opposite flows do not cancel", () => {
  const flows = flowsOf(districts).map(({ from, to, lps }) => `${from}>${to} ${lps}`);
  expect(flows.sort()).toEqual(["0>1 9", "1>2 6", "2>1 0.5", "2>3 4", "3>0 1", "3>1 2"]);
});

test("in a cycle too, every arrow ends at the district that it feeds", () => {
  const { boxes, arrows } = layOut([1, 2, 3, 4], flowsOf(districts));
  expect(boxes.map(({ number }) => number)).toEqual([0, 1, 2, 3, 4]);
  for (const { to, points } of arrows) {
    expect(Math.abs((points.at(-1)?.x ?? NaN) - (boxes[to]?.x ?? NaN))).toBeLessThan(BOX.width / 2 + 0.01);
    expect(Math.abs((points.at(-1)?.y ?? NaN) - (boxes[to]?.y ?? NaN))).toBeLessThan(BOX.height / 2 + 0.01);
  }
});
