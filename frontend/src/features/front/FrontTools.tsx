import { Funnel, Star, X } from "lucide-react";

import { AmountInput } from "@/lib/AmountInput";
import { t } from "@/lib/i18n";
import { adjust } from "@/lib/route";
import { IconButton } from "@/ui/Button";
import { Select } from "@/ui/Form";

import styles from "./Front.module.css";
import { type Limit, writeLimits } from "./limits";
import { type Metric, metric, titleOf } from "./metrics";

interface SelectProps {
  label: string;
  offered: readonly Metric[];
  value: Metric;
  onChange: (name: string) => void;
}

function MetricSelect({ label, offered, value, onChange }: SelectProps) {
  const shown = offered.some(({ name }) => name === value.name) ? offered : [value, ...offered];
  const options = shown.map((option) => [option.name, titleOf(option)] as const);
  return <Select aria-label={label} options={options} value={value.name} onChange={onChange} />;
}

interface Props {
  offered: readonly Metric[];
  x: Metric;
  y: Metric;
  limits: readonly Limit[];
  starred: boolean;
}

/** The chart's axes, and the filters of both chart and table. */
export function FrontTools({ offered, x, y, limits, starred }: Props) {
  const setLimits = (next: readonly Limit[]) => adjust({ limits: writeLimits(next) });
  const unlimited = [x, y, ...offered].find(({ name }) => limits.every((limit) => limit.name !== name)) ?? x;
  return (
    <div className={styles.tools}>
      <div>
        <MetricSelect label={t("Vertical axis")} offered={offered} value={y} onChange={(y) => adjust({ y })} />
        {t("by|axis")}
        <MetricSelect label={t("Horizontal axis")} offered={offered} value={x} onChange={(x) => adjust({ x })} />
        <IconButton
          icon={Funnel}
          label={t("Add a limit")}
          onClick={() => setLimits([...limits, { name: unlimited.name, least: null, most: null }])}
        />
        <IconButton
          icon={Star}
          label={t("Only starred designs")}
          aria-pressed={starred}
          onClick={() => adjust({ starred: starred ? undefined : "only" })}
        />
      </div>
      {limits.map((limit, at) => {
        const change = (part: Partial<Limit>) => setLimits(limits.with(at, { ...limit, ...part }));
        const limited = metric(limit.name);
        const bound = (side: "least" | "most", label: string) => (
          <AmountInput
            aria-label={label}
            placeholder={label}
            unit={limited.measure}
            value={limit[side]}
            onChange={(value) => change({ [side]: value })}
          />
        );
        return (
          <div key={at} role="group" aria-label={t("Limit {n}", { n: at + 1 })}>
            <MetricSelect
              label={t("Indicator")}
              offered={offered}
              value={limited}
              onChange={(name) => change({ name, least: null, most: null })}
            />
            {bound("least", t("At least"))}
            {bound("most", t("At most"))}
            <IconButton icon={X} label={t("Remove the limit")} onClick={() => setLimits(limits.toSpliced(at, 1))} />
          </div>
        );
      })}
    </div>
  );
}
