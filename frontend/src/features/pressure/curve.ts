/** A valve's curve of outlet pressure against flow. */
import type { FlowCurve } from "@/api/types";
import { language } from "@/lib/i18n";
import { unit } from "@/lib/units";

const SEGMENTS = 24;
const coefficient = new Intl.NumberFormat(language, { maximumSignificantDigits: 5, useGrouping: false });
/** A term that adds less at the greatest flow, in m, is the rounding of a flat curve. */
const NEGLIGIBLE_M = 0.001;

/** Points along the curve, over the valve's range of flow, in the API's units. */
export function along({ coefficients: [a = 0, b = 0, c = 0], points }: FlowCurve): [number, number][] {
  const [least, most] = [points[0]?.[0] ?? 0, points.at(-1)?.[0] ?? 0];
  return Array.from({ length: SEGMENTS + 1 }, (_, at) => {
    const flow = least + ((most - least) * at) / SEGMENTS;
    return [flow, a + b * flow + c * flow ** 2];
  });
}

/** The formula, in the reader's units. */
export function formulaOf({ coefficients, points }: FlowCurve): string {
  const [flow, pressure] = [unit("flow"), unit("pressure")];
  const most = points.at(-1)?.[0] ?? 0;
  const terms = coefficients.map((value, power) => {
    const shown = pressure.show(value) * flow.toSi(1) ** power;
    if (power === 0) return coefficient.format(shown);
    if (Math.abs(value) * most ** power < NEGLIGIBLE_M) return "";
    return ` ${shown < 0 ? "−" : "+"} ${coefficient.format(Math.abs(shown))}·${power === 1 ? "Q" : "Q²"}`;
  });
  return `p = ${terms.join("")}`;
}
