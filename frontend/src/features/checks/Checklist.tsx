import { CircleCheck, CircleDashed, MapPin, TriangleAlert } from "lucide-react";
import { useMemo, useState } from "react";

import type { Check } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { DANGER } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { adjust } from "@/lib/route";
import { IconButton } from "@/ui/Button";

import { checksOf, STATUS_NAMES, tally } from "./checks";
import styles from "./Checks.module.css";

const ICONS = { broken: TriangleAlert, passed: CircleCheck, unchecked: CircleDashed };

/** Any status but a pass is also written out beside its sign. */
function Status({ status }: Pick<Check, "status">) {
  const Icon = ICONS[status];
  return (
    <span className={styles.status} data-status={status} title={STATUS_NAMES[status]}>
      {status === "passed" ? <Icon role="img" aria-label={STATUS_NAMES[status]} /> : <Icon />}
    </span>
  );
}

/** The worst of a check's places. */
const worstOf = ({ nodes = [], links = [] }: Check) => ({ nodes: nodes.slice(0, 1), links: links.slice(0, 1) });

/** What was checked, with the margin and the place, and what was not. All that is broken is marked on the map. */
export function Checklist({ design, minimum }: DesignContext) {
  const checks = useMemo(() => checksOf(design, minimum), [design, minimum]);
  const [pointed, point] = useState<string>();
  useOverlay(
    useMemo(() => {
      const broken = checks.filter(({ status }) => status === "broken");
      const nodes = broken.flatMap((check) => check.nodes ?? []);
      const links = broken.flatMap((check) => check.links ?? []);
      const shown = checks.find(({ rule }) => rule === pointed);
      return {
        marks: broken.length > 0 ? [{ label: t("Broken rule"), colour: DANGER, pixels: 10, nodes, links }] : [],
        rings: shown && { label: shown.status === "broken" ? t("Worst place") : t("Least margin"), ...worstOf(shown) },
      };
    }, [checks, pointed]),
  );
  const pin = (check: Check) => {
    const [id] = Object.values(worstOf(check)).flat();
    const isShown = check.rule === pointed;
    return (
      id !== undefined && (
        <IconButton
          icon={MapPin}
          label={t("Show {id} on the map", { id })}
          aria-pressed={isShown}
          onClick={() => point(isShown ? undefined : check.rule)}
        />
      )
    );
  };
  return (
    <table className={styles.checklist} aria-label={t("Checklist")}>
      <tbody>
        {checks.map((check, at) => (
          <tr key={at} data-status={check.status}>
            <th scope="row">
              <Status status={check.status} />
            </th>
            <td>
              {check.status !== "passed" && <strong>{STATUS_NAMES[check.status]}. </strong>}
              {told(check.claim, check)} {check.finding && <strong>{told(check.finding, check)}</strong>}
            </td>
            <td>{pin(check)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The checklist in one line, which opens it. */
export function ChecklistLink({ design, minimum }: Pick<DesignContext, "design" | "minimum">) {
  const status = design.breaks ? "broken" : "passed";
  const Icon = ICONS[status];
  return (
    <button
      className={styles.link}
      data-status={status}
      title={t("Open the checklist")}
      onClick={() => adjust({ tab: "checklist" })}
    >
      <Icon />
      {tally(checksOf(design, minimum))}
    </button>
  );
}
