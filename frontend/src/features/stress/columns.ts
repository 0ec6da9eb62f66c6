import type { DesignAddress } from "@/api/designs";
import type { DesignContext } from "@/features/design/tabs";
import { districtLabel } from "@/features/districts/names";
import { number } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import type { Column } from "@/ui/Table";

export const addressOf = ({ study, design }: DesignContext): DesignAddress => ({
  study_id: study.id,
  design: design.key,
});

export const untested = (count: number) =>
  count > 0 &&
  plural(count, "{n} more was left out, as the network is large.", "{n} more were left out, as the network is large.");

const labelOrDash = (district: number | null) => (district ? districtLabel(district) : number(null));

/** Only where the design has districts. */
export const districtColumn = <T>({ design }: DesignContext, of: (row: T) => number | null): Column<T>[] =>
  design.districts.length > 0 ? [{ title: t("District"), value: of, show: (row) => labelOrDash(of(row)) }] : [];

/** EPANET draws all demand whatever the pressure, so a value under zero says only that it cannot be met. */
export function pressureColumn<T>(title: string, of: (row: T) => number | null | undefined): Column<T> {
  const { symbol, digits, show } = unit("pressure");
  return {
    title,
    unit: symbol,
    value: of,
    show: (row) => ((of(row) ?? 0) < 0 ? "< 0" : number(show(of(row)), digits)),
  };
}
