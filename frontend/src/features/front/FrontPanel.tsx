import type { ReactNode } from "react";

import { DesignBar } from "@/features/design/DesignBar";
import type { OpenStudy } from "@/features/study/useOpenStudy";
import { adjust } from "@/lib/route";

import styles from "./Front.module.css";
import { FrontChart } from "./FrontChart";
import { FrontTable } from "./FrontTable";

interface Props {
  open: OpenStudy;
  /** The ways to hand the chosen design over. */
  exports?: ReactNode;
  /** Set between the chart and the table. */
  children?: ReactNode;
}

/** A study's designs: the chart, the table, and what can be done with the chosen one. */
export function FrontPanel({ open: { study, front, chosen }, children }: Props) {
  if (!study || !front || !chosen) return null;
  const choose = (design: string) => adjust({ design });
  return (
    <>
      <div className={styles.chart}>
        <FrontChart front={front} chosen={chosen} onChoose={choose} />
      </div>
      {children}
      <div className={styles.table}>
        <FrontTable front={front} chosen={chosen} onChoose={choose} />
      </div>
      <DesignBar studyId={study.id} design={chosen} />
    </>
  );
}
