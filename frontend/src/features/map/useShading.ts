import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";

import { type FrameQuantity, frameQuery, type Run } from "@/api/designs";
import { fireMarginsQuery } from "@/api/stress";
import { adjust, useRoute } from "@/lib/route";

import type { Subject } from "./scene";
import { type Colouring, COLOURINGS, isFire, shade } from "./shading";
import type { Time } from "./TimeSlider";

/** What one map shows. */
export interface Side {
  subject: Subject;
  /** Where its instants come from. An edit that has not been saved has none. */
  run: Run | undefined;
  /** The links whose devices differ from the other map's. */
  differing?: readonly string[];
}

const isTimed = (colouring: Colouring): colouring is FrameQuantity =>
  ["pressure", "velocity", "flow", "leakage", "source"].includes(colouring);

/** Whether a report holds what a colouring shows of the whole period, so that EPANET need not run again. */
const isReported = (colouring: Colouring, { original }: Subject) =>
  !isTimed(colouring) || colouring === "pressure" || (colouring === "leakage" && !!original?.leakage);

const designOf = (side: Side | undefined) => (side?.run && "design" in side.run ? side.run : undefined);

function isOffered(colouring: Colouring, sides: readonly Side[]): boolean {
  if (colouring === "district") return sides.some(({ subject }) => subject.districts);
  if (colouring === "change") return sides.some(({ subject }) => subject.design);
  if (isFire(colouring)) return sides.every(designOf);
  return sides.every(({ subject, run }) => run ?? isReported(colouring, subject));
}

/** The colouring and the hour in the address, and the values that they put on each map. */
export function useShading(first: Side, second: Side | undefined, usual: Colouring, hours: number) {
  const route = useRoute();
  const sides = second ? [first, second] : [first];
  const offered = (Object.keys(COLOURINGS) as Colouring[]).filter((colouring) => isOffered(colouring, sides));
  const colouring = [route.colour, usual].flatMap((asked) => offered.filter((one) => one === asked))[0] ?? "pressure";

  const reported = sides.every(({ subject }) => isReported(colouring, subject));
  const asked = /^\d+$/.test(route.hour ?? "") ? Math.min(Number(route.hour), hours - 1) : undefined;
  const hour = first.run && isTimed(colouring) ? asked : undefined;
  const instant = isTimed(colouring) && (hour !== undefined || !reported) ? { quantity: colouring, hour } : undefined;
  const left = useQuery(frameQuery(first.run, instant));
  const right = useQuery(frameQuery(second?.run, instant));
  const leftFires = useQuery(fireMarginsQuery(isFire(colouring) ? designOf(first) : undefined));
  const rightFires = useQuery(fireMarginsQuery(isFire(colouring) ? designOf(second) : undefined));

  const [subject, other] = [first.subject, second?.subject];
  const shadings = useMemo(() => {
    const own = { subject, frame: left.data, fires: leftFires.data };
    return shade(colouring, other ? [own, { subject: other, frame: right.data, fires: rightFires.data }] : [own]);
  }, [colouring, subject, other, left.data, right.data, leftFires.data, rightFires.data]);
  // The server keeps only so many hours of a long run.
  const frames = left.data?.hours ?? hours;
  const time: Time = {
    hour: hour && Math.min(hour, frames - 1),
    hours: frames,
    clock_start_s: left.data?.clock_start_s,
    waiting: left.isFetching || right.isFetching,
    // Moving through time is pointless under a colouring that does not change.
    onChange: (hour) => adjust({ hour: hour?.toString(), colour: isTimed(colouring) ? colouring : "pressure" }),
  };
  const loading = [left, right, leftFires, rightFires].some(({ isLoading }) => isLoading);
  return {
    offered,
    colouring,
    shadings: loading ? undefined : shadings,
    time,
    loading,
    error: left.error ?? right.error ?? leftFires.error ?? rightFires.error,
  };
}
