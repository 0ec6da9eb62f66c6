/** Each district's nights, joined with what the model adds to them. */
import type { DistrictLosses, DistrictNights, MeasuredLeakage } from "@/api/types";
import { DATE_LOCALE } from "@/lib/format";
import { told } from "@/lib/messages";

export interface District {
  name: string;
  nights: DistrictNights;
  losses?: DistrictLosses;
}

const DAY_MS = 86_400_000;
const dates = new Intl.DateTimeFormat(DATE_LOCALE, { dateStyle: "medium", timeZone: "UTC" });

/** A date of the API's, or so many days after it, in words that leave no doubt of day and month. */
export const dayName = (iso: string, later = 0) => dates.format(Date.parse(iso) + later * DAY_MS);

export const daysBetween = (first: string, second: string) => (Date.parse(second) - Date.parse(first)) / DAY_MS;

/** The greatest leakage first; or, where that is not known, the greatest night flow. */
export function ranked({ flows, losses }: MeasuredLeakage): District[] {
  const lost = new Map(Object.entries(losses?.districts ?? {}));
  const leakage = ({ losses }: District) => losses?.leakage_m3_per_day ?? -1;
  const flow = ({ nights }: District) => nights.night_flow_lps ?? -Number.MAX_VALUE;
  return Object.entries(flows.districts)
    .map(([name, nights]) => ({ name, nights, losses: lost.get(name) }))
    .sort((a, b) => leakage(b) - leakage(a) || flow(b) - flow(a));
}

export const problemsOf = ({ nights, losses }: District) =>
  [nights, losses].flatMap((holder) => (holder?.problem ? [told(holder.problem, holder)] : []));

/** All that should be checked, the files' first. */
export function remarksOf(measured: MeasuredLeakage): string[] {
  const general = [measured.flows, measured.losses].flatMap(
    (holder) => holder?.warnings.map((warning) => told(warning, holder)) ?? [],
  );
  return [...general, ...ranked(measured).flatMap(problemsOf)];
}
