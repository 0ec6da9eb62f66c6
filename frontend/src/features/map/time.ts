import { t } from "@/lib/i18n";

const DAY_S = 86_400;

const timeOfDay = (seconds: number) => new Date(Math.round(seconds) * 1000).toISOString().slice(11, 16);

/** The time of day, as "06:00", for each of so many hours from a start. */
export const clockHours = (count: number, startHour = 0) =>
  Array.from({ length: count }, (_, hour) => timeOfDay((startHour + hour) * 3600));

/** The time on the clock at an hour of a run, with its day if the run lasts longer than one. */
export function clockAt(hour: number, { clock_start_s, hours }: { clock_start_s: number; hours: number }): string {
  const seconds = clock_start_s + hour * 3600;
  const time = timeOfDay(seconds);
  return hours > 25 ? t("Day {day}, {time}", { day: Math.floor(seconds / DAY_S) + 1, time }) : time;
}
