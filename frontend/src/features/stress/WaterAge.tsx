import { useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";

import { ageQuery } from "@/api/stress";
import type { AgeReport } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { districtLabel } from "@/features/districts/names";
import { useOverlay } from "@/features/map/overlay";
import { number, signed } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { Button } from "@/ui/Button";
import { DockTools } from "@/ui/Dock";
import { type Column, numberColumn, Table } from "@/ui/Table";

import { addressOf } from "./columns";
import { AmountSetting, Summary, Tested } from "./parts";

type Row = AgeReport["overall"] & { district?: number };

const LIMITS = {
  timers: t("The model’s timed controls would not repeat in a longer run."),
  size: t("The network is too large for a longer run."),
  halted: t("EPANET could run no further."),
};

const change = ({ before, after }: Row) => after.mean_h - before.mean_h;

const COLUMNS: Column<Row>[] = [
  {
    title: t("District"),
    text: true,
    value: (row) => row.district,
    show: (row) => (row.district == null ? t("Whole network") : districtLabel(row.district)),
  },
  numberColumn({ title: t("Mean before"), unit: "h", value: ({ before }) => before.mean_h }, 1),
  numberColumn({ title: t("Mean after"), unit: "h", value: ({ after }) => after.mean_h }, 1),
  { title: t("Change"), unit: "h", value: change, show: (row) => signed(change(row), 1) },
  numberColumn({ title: t("Oldest before"), unit: "h", value: ({ before }) => before.greatest_h }, 1),
  numberColumn({ title: t("Oldest after"), unit: "h", value: ({ after }) => after.greatest_h }, 1),
  { title: t("At junction"), text: true, value: ({ after }) => after.oldest },
];

function Ages({ report, geometry }: DesignContext & { report: AgeReport }) {
  const { hours, limit, settled, unbalanced_steps, overall, by_district, change_h } = report;
  const [chosen, choose] = useState<Row>();
  useOverlay(
    useMemo(() => {
      const changes = geometry.nodes.flatMap(({ id }, at) =>
        change_h[at] == null ? [] : [[id, change_h[at]] as const],
      );
      return {
        values: { title: t("Change in water age (h)"), nodes: new Map(changes) },
        rings: chosen && { label: t("Oldest water"), nodes: [chosen.after.oldest] },
      };
    }, [geometry, change_h, chosen]),
  );
  return (
    <>
      <Summary
        finding={t("Water is {after} h old on average, against {before} h in the original.", {
          after: number(overall.after.mean_h, 1),
          before: number(overall.before.mean_h, 1),
        })}
        caveats={[
          hours === null && t("The model’s one instant is taken to last."),
          hours !== null &&
            !settled &&
            t("Ages had not settled after {hours} h, so read them as lower bounds.", { hours }),
          limit !== null && !settled && LIMITS[limit],
          unbalanced_steps > 0 &&
            plural(unbalanced_steps, "EPANET did not converge at {n} step.", "EPANET did not converge at {n} steps."),
        ]}
      />
      <Table<Row, number>
        label={t("Water age")}
        columns={COLUMNS}
        reference={by_district.length > 0 ? overall : undefined}
        rows={by_district.length > 0 ? by_district : [overall]}
        keyOf={({ district }) => district ?? 0}
        isChosen={(row) => row === chosen}
        onChoose={(_, row) => choose(row)}
      />
    </>
  );
}

/** How much older the water gets, by district and on the map. */
export function WaterAge(context: DesignContext) {
  const [hours, setHours] = useState<number | null>(null);
  const [asked, ask] = useState({ hours });
  const query = useQuery(ageQuery(addressOf(context), asked));
  return (
    <>
      {context.network.duration_s > 0 && (
        <DockTools onSubmit={() => ask({ hours })}>
          <AmountSetting
            label={t("Hours to run")}
            value={hours}
            min={1}
            max={2400}
            step={1}
            placeholder={String(query.data?.hours ?? "")}
            onChange={setHours}
          />
          <Button type="submit">{t("Test")}</Button>
        </DockTools>
      )}
      <Tested query={query}>{(report) => <Ages key={context.design.key} {...context} report={report} />}</Tested>
    </>
  );
}
