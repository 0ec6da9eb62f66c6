import { type ReactNode, useMemo } from "react";

import type { Front, FrontDesign } from "@/api/types";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { adjust, useRoute } from "@/lib/route";

import { usualAxes } from "./axes";
import { designsOf, markedId, suggestedOf } from "./designs";
import styles from "./Front.module.css";
import { FrontChart } from "./FrontChart";
import { FrontTable } from "./FrontTable";
import { FrontTools } from "./FrontTools";
import { keeps, parseLimits } from "./limits";
import { ALL_METRICS, metric, metricsOf } from "./metrics";

const choose = (design: string) => adjust({ design });

function Suggestion({ front, kept }: { front: Front; kept: FrontDesign[] }) {
  const [suggested, total] = [suggestedOf(front), designsOf(front).length];
  return (
    <p className={styles.suggestion}>
      {kept.length < total && `${t("Showing {n} of {total}.", { n: kept.length, total })} `}
      {suggested && (
        <>
          <button onClick={() => choose(suggested.key)}>{t("Suggested: {id}.", { id: markedId(suggested) })}</button>{" "}
          {kept.includes(suggested) ? told(front.suggested_because, front) : t("Your filters hide it.")}
        </>
      )}
    </p>
  );
}

/** A study's designs as a chart and a table. `children` are set between the two. */
export function FrontPanel({ front, chosen, children }: { front: Front; chosen: FrontDesign; children: ReactNode }) {
  const route = useRoute();
  const [limits, starred] = [useMemo(() => parseLimits(route.limits), [route.limits]), !!route.starred];
  const kept = useMemo(
    () => designsOf(front).filter((design) => keeps(limits, design.metrics) && (design.starred || !starred)),
    [front, limits, starred],
  );
  const usual = usualAxes(front);
  const known = (wanted: string | undefined) => ALL_METRICS.find(({ name }) => name === wanted);
  const axes = {
    x: known(route.x) ?? known(usual.x) ?? metric(usual.x),
    y: known(route.y) ?? known(usual.y) ?? metric(usual.y),
  };
  const choice = { front, chosen, onChoose: choose };
  return (
    <>
      <FrontTools offered={metricsOf(designsOf(front))} limits={limits} starred={starred} {...axes} />
      <div className={styles.chart}>
        <FrontChart kept={kept} {...choice} {...axes} />
      </div>
      <Suggestion front={front} kept={kept} />
      {children}
      <div className={styles.table}>
        <FrontTable designs={kept} {...choice} />
      </div>
    </>
  );
}
