import { Equal } from "lucide-react";

import { Indicators } from "@/features/design/Indicators";
import type { DesignContext } from "@/features/design/tabs";
import { designName } from "@/features/front/designs";
import { studyName } from "@/features/study/status";
import { t } from "@/lib/i18n";
import type { DockTab } from "@/ui/Dock";
import { Empty, Failed, Loading } from "@/ui/State";
import { type Column, Table } from "@/ui/Table";

import type { Difference } from "./differences";
import type { Rival } from "./useRival";

/** What stands in for the other design until it has come. */
export const awaiting = ({ obstacle }: Rival) =>
  obstacle ? (
    <Failed title={t("Nothing to compare with")} reason={obstacle} />
  ) : (
    <Loading>{t("Loading {what}…", { what: t("the design") })}</Loading>
  );

export function comparisonTab({ study, chosen, design, link, onLink }: DesignContext, rival: Rival): DockTab {
  const { metrics, side, differences, open } = rival;
  const [ours, theirs] =
    open.study && open.study.id !== study.id
      ? [`${studyName(study)}: ${designName(chosen)}`, `${studyName(open.study)}: ${rival.name}`]
      : [designName(chosen), rival.name];
  const columns: Column<Difference>[] = [
    { title: t("Link"), text: true, value: ({ link }) => link },
    { title: ours, text: true, value: ({ first }) => first || "–" },
    { title: theirs, text: true, value: ({ second }) => second || "–" },
  ];
  const indicators = metrics && (
    <Indicators design={{ name: ours, metrics: design.metrics }} against={{ name: theirs, metrics }} />
  );
  const devices =
    differences.length === 0 ? (
      <Empty icon={Equal} title={t("The two have the same devices")} />
    ) : (
      <Table
        label={t("Devices that differ")}
        columns={columns}
        rows={differences}
        keyOf={(row) => row.link}
        chosen={link}
        onChoose={onLink}
      />
    );
  return {
    label: t("Comparison"),
    views: [
      { value: "compare", label: t("Indicators"), content: side ? indicators : awaiting(rival) },
      { value: "differences", label: t("Devices that differ"), content: side ? devices : awaiting(rival) },
    ],
  };
}
