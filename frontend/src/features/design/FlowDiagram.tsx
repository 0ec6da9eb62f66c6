import { useId, useMemo } from "react";

import type { DesignReport } from "@/api/types";
import { districtLabel, shortened } from "@/features/districts/names";
import { districtName } from "@/features/districts/palette";
import { figures } from "@/features/map/describe";
import { css, mix, MUTED, WHITE } from "@/lib/colour";
import { flow } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";

import styles from "./Design.module.css";
import { type DistrictChoice, toggle } from "./DistrictTable";
import { BOX, flowsOf, layOut } from "./flows";

const LETTERS_IN_A_BOX = 8;

/** Below this scale the numbers cannot be read, so the diagram scrolls instead. */
const LEAST_SCALE = 0.8;

/** The digits of a smaller flow would not fit on its arrow. */
const LEAST_WRITTEN_LPS = 0.01;

/** A smooth line that bends at each point between the ends. */
function curve(points: readonly { x: number; y: number }[]): string {
  const legs = points.slice(1, -1).map(({ x, y }, at) => {
    const next = points[at + 2] ?? { x, y };
    const share = at === points.length - 3 ? 1 : 0.5;
    return `Q${x} ${y} ${x + (next.x - x) * share} ${y + (next.y - y) * share}`;
  });
  return `M${points[0]?.x ?? 0} ${points[0]?.y ?? 0}${legs.join("")}`;
}

function bringIntoView(box: Element | null) {
  box?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

export default function FlowDiagram({ design, colours, ...choice }: DistrictChoice & { design: DesignReport }) {
  const arrowhead = useId();
  const districts = design.by_district;
  const { width, height, boxes, arrows } = useMemo(
    () =>
      layOut(
        districts.map(({ number }) => number),
        flowsOf(districts),
      ),
    [districts],
  );
  const { chosen } = choice;
  const { show, symbol } = unit("flow");
  return (
    <figure className={styles.flows}>
      <figcaption>
        {t("Mean flow between districts ({unit}). + is what a district’s own sources add.", { unit: symbol })}
      </figcaption>
      <div>
        <svg
          role="group"
          aria-label={t("Flows between districts")}
          viewBox={`0 0 ${width} ${height}`}
          width={width * LEAST_SCALE}
          style={{ minHeight: height * LEAST_SCALE, maxHeight: height * 1.2 }}
        >
          <marker
            id={arrowhead}
            markerUnits="userSpaceOnUse"
            markerWidth={9}
            markerHeight={10}
            refX={8}
            refY={5}
            orient="auto"
          >
            <path d="M0 0 9 5 0 10Z" fill={css(MUTED)} />
          </marker>
          {arrows.map(({ from, to, lps, links, points, x, y, share }) => (
            <g
              key={`${from} ${to}`}
              role="img"
              className={styles.flow}
              data-faint={chosen !== undefined && chosen !== from && chosen !== to}
            >
              <title>{`${districtName(from)} → ${districtName(to)}: ${flow(lps)} (${links.join(", ")})`}</title>
              <path
                d={curve(points)}
                stroke={css(mix(colours(from), WHITE, 0.3))}
                strokeWidth={1 + 4 * share}
                markerEnd={`url(#${arrowhead})`}
              />
              <rect x={x - 15} y={y - 6} width={30} height={12} rx={3} fill={css(WHITE)} />
              <text x={x} y={y}>
                {lps < LEAST_WRITTEN_LPS ? "≈ 0" : figures(show(lps))}
              </text>
            </g>
          ))}
          {boxes.map(({ number, x, y }) => {
            const supply = districts.find((district) => district.number === number)?.balance.supply_lps ?? 0;
            const supplied = supply >= 0.005;
            const choose = () => toggle(choice, number || undefined);
            return (
              <g
                key={number}
                ref={number === chosen ? bringIntoView : undefined}
                role="button"
                tabIndex={0}
                aria-label={districtName(number)}
                aria-pressed={number === chosen}
                transform={`translate(${x} ${y})`}
                onClick={choose}
                onKeyDown={(event) => {
                  if (event.key !== "Enter" && event.key !== " ") return;
                  event.preventDefault();
                  choose();
                }}
              >
                <rect
                  x={-BOX.width / 2}
                  y={-BOX.height / 2}
                  {...BOX}
                  rx={6}
                  fill={css(mix(colours(number), WHITE, 0.85))}
                  stroke={css(colours(number))}
                  strokeWidth={number === chosen ? 3 : 1.5}
                />
                <text y={supplied ? -6 : 0} fontWeight={700}>
                  {number ? shortened(districtLabel(number), LETTERS_IN_A_BOX) : t("Outside")}
                </text>
                {supplied && <text y={7}>+{figures(show(supply))}</text>}
              </g>
            );
          })}
        </svg>
      </div>
    </figure>
  );
}
