import { Shapes } from "lucide-react";

import type { CommunitySet } from "@/api/types";
import { SettingsBar, type ToolProps } from "@/features/setup/SettingsBar";
import { choiceName } from "@/features/setup/wording";
import { t } from "@/lib/i18n";
import { navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";
import { Empty, Spinner } from "@/ui/State";
import { type Column, numberColumn, Table } from "@/ui/Table";

import type { Comparison, ComparisonRow } from "./useComparison";

const figure = (title: string, help: string, value: (found: CommunitySet) => number, digits = 0) =>
  numberColumn<ComparisonRow>({ title, help, value: ({ found }) => found && value(found) }, digits);

const COLUMNS: Column<ComparisonRow>[] = [
  { title: t("Algorithm"), text: true, value: ({ algorithm }) => choiceName(algorithm) },
  { title: t("Weight"), text: true, value: ({ weight }) => choiceName(weight) },
  figure(t("Count"), t("Communities found"), ({ count }) => count),
  figure(t("Modularity"), t("Under the row’s own weight; higher is more distinct"), ({ modularity }) => modularity, 3),
  figure(t("Cut pipes"), t("Links between communities"), ({ cut }) => cut.length),
  figure(t("Cost"), t("Of a meter on every cut link"), ({ cost }) => cost),
];

const REMARK: Column<ComparisonRow> = {
  title: t("Remark"),
  text: true,
  prose: true,
  value: ({ error }) => error?.message,
  show: ({ found, error }) => (error ? error.message : !found && <Spinner />),
};

/** The community algorithms side by side. The chosen row is on the map, and a study can start from it. */
export function Communities({ comparison, ...tools }: ToolProps & { comparison: Comparison }) {
  const route = useRoute();
  const { rows, chosen, shown, ask, choose } = comparison;
  const adopt = ({ algorithm, weight, count }: CommunitySet) => {
    tools.draft.change({ algorithm, weight, districts: Math.max(count, 2), districts_range: null, size_target: null });
    navigate({ ...route, setup: "new" });
  };
  return (
    <>
      <SettingsBar
        {...tools}
        names={["districts", "weight"]}
        others={["min_pressure", "hours", "seed", "prices"]}
        hints={{ districts: t("Any") }}
        action={t("Compare")}
        onSubmit={() => ask(tools.draft.settings)}
      >
        {shown && (
          <Button title={t("Set up a study with this row’s algorithm, weight and count")} onClick={() => adopt(shown)}>
            {t("Use in a study")}
          </Button>
        )}
      </SettingsBar>
      {rows.length === 0 ? (
        <Empty icon={Shapes} title={t("Where does the network part most easily?")}>
          {t("Compare shows each algorithm’s answer, before any valve is closed.")}
        </Empty>
      ) : (
        <Table
          label={t("Communities")}
          columns={rows.every(({ found }) => found) ? COLUMNS : [...COLUMNS, REMARK]}
          rows={rows}
          keyOf={({ key }) => key}
          chosen={chosen?.key}
          onChoose={choose}
        />
      )}
    </>
  );
}
