import type { Fitting } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { Pair } from "@/features/study/charts";
import { amount, number } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Badge } from "@/ui/Notice";
import { amountColumn, type Column, numberColumn, Table } from "@/ui/Table";

import styles from "./Pressure.module.css";

function Advice({ valve }: { valve: Fitting }) {
  const { curve, kv, warnings } = valve;
  return (
    <div className={styles.advice}>
      <strong>{t("Valve on {pipe}", { pipe: valve.pipe })}</strong>
      {warnings.map((warning) => (
        <p key={warning} data-warning>
          {told(warning, valve)}
        </p>
      ))}
      {warnings.length === 0 && <p>{t("One plain valve will do.")}</p>}
      {curve && (
        <details>
          <summary>{t("For the supplier")}</summary>
          <p>
            {t("Flow from {least} to {most}, at up to {velocity}.", {
              least: amount("flow", valve.least_flow_lps),
              most: amount("flow", valve.greatest_flow_lps),
              velocity: amount("velocity", valve.velocity_m_per_s),
            })}{" "}
            {kv == null ? t("At times it is wide open.") : t("Kv of at least {kv}.", { kv: number(kv, 1) })}
          </p>
        </details>
      )}
    </div>
  );
}

/** What to build at each valve. The chosen one shows its warnings. */
export function Valves({ design, link, onLink }: DesignContext) {
  const valves = design.fittings ?? [];
  const valve = valves.find(({ pipe }) => pipe === link) ?? valves[0];
  if (!valve) return null;
  const bypass = amountColumn<Fitting>("diameter", { title: t("Bypass"), value: ({ bypass_mm }) => bypass_mm });
  const stages = numberColumn<Fitting>({ title: t("Stages"), value: ({ stages }) => stages });
  const columns: Column<Fitting>[] = [
    {
      title: t("Valve on"),
      text: true,
      value: ({ pipe }) => pipe,
      show: ({ pipe, warnings: { length } }) => (
        <>
          {pipe}{" "}
          {length > 0 && (
            <Badge tone="warning" title={plural(length, "{n} warning", "{n} warnings")}>
              {length}
            </Badge>
          )}
        </>
      ),
    },
    amountColumn("diameter", { title: t("Size|of a valve"), value: ({ size_mm }) => size_mm }),
    ...(valves.some(({ bypass_mm }) => bypass_mm) ? [bypass] : []),
    ...(valves.some(({ stages }) => stages > 1) ? [stages] : []),
    amountColumn("money", { title: t("Cost"), value: ({ cost }) => cost }),
  ];
  return (
    <Pair>
      <Table
        label={t("Valves to build")}
        columns={columns}
        rows={valves}
        keyOf={({ pipe }) => pipe}
        chosen={valve.pipe}
        onChoose={onLink}
      />
      <Advice valve={valve} />
    </Pair>
  );
}
