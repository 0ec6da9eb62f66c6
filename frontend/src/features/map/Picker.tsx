import { type RefObject, useEffect, useEffectEvent, useState } from "react";

import { plural, t } from "@/lib/i18n";
import { Button } from "@/ui/Button";
import { Segmented } from "@/ui/Segmented";

import type { Camera } from "./camera";
import type { Geometry } from "./geometry";
import styles from "./MapView.module.css";
import { combine, idsWithin, outlineOf, type Picking, type Tool } from "./picking";
import { distance, type Point } from "./plane";

const TOOLS = [
  { value: "click", label: t("Click") },
  { value: "box", label: t("Box") },
  { value: "lasso", label: t("Lasso") },
] as const;

/** Pixels that the pointer must travel for a drag not to be a click. */
const LEAST_DRAG = 4;

interface Props {
  picking: Picking;
  geometry: Geometry;
  surface: RefObject<HTMLDivElement | null>;
  camera: RefObject<Camera | null>;
}

/** The bar of picking tools, and the box or lasso being drawn. Clicks reach the map itself. */
export function Picker({ picking, geometry, surface, camera }: Props) {
  const { title, elements, ids, onChange, onDone } = picking;
  const [tool, setTool] = useState<Tool>(elements === "nodes" ? "lasso" : "click");
  const [shape, setShape] = useState<Point[]>([]);
  const [counted, howToClick] =
    elements === "nodes"
      ? [plural(ids.length, "{n} node", "{n} nodes"), t("Click a node to add or remove it.")]
      : [plural(ids.length, "{n} link", "{n} links"), t("Click a link to add or remove it.")];

  const enclose = useEffectEvent((outline: Point[], removing: boolean) => {
    const onMap = outline.flatMap((pixel) => (camera.current ? [camera.current.locate(pixel)] : []));
    onChange(combine(ids, idsWithin(geometry, elements, onMap), removing));
  });
  const escape = useEffectEvent(({ key }: KeyboardEvent) => {
    if (key === "Escape" && !document.querySelector("dialog[open]")) onDone();
  });

  useEffect(() => {
    const [map, view] = [surface.current, camera.current];
    if (!map) return;
    const listening = new AbortController();
    const options = { signal: listening.signal };
    addEventListener("keydown", (event) => escape(event), options);
    if (tool === "click") return () => listening.abort();

    let trail: Point[] = [];
    const pixelOf = ({ clientX, clientY }: PointerEvent): Point => {
      const { left, top } = map.getBoundingClientRect();
      return [clientX - left, clientY - top];
    };
    const move = (event: PointerEvent) => {
      const last = trail.at(-1);
      if (!last || distance(last, pixelOf(event)) < (tool === "box" && trail.length > 1 ? 0 : LEAST_DRAG)) return;
      trail.push(pixelOf(event));
      setShape(outlineOf(tool, trail));
    };
    const end = (event: PointerEvent) => {
      if (trail.length > 1 && event.type === "pointerup") enclose(outlineOf(tool, trail), event.shiftKey);
      trail = [];
      setShape([]);
    };
    map.addEventListener("pointerdown", (event) => (trail = event.button === 0 ? [pixelOf(event)] : []), options);
    addEventListener("pointermove", move, options);
    addEventListener("pointerup", end, options);
    addEventListener("pointercancel", end, options);
    view?.setDrawing(true);
    return () => {
      listening.abort();
      view?.setDrawing(false);
    };
  }, [tool, surface, camera]);

  return (
    <>
      <svg className={styles.shape} aria-hidden>
        <polygon points={shape.join(" ")} />
      </svg>
      <div className={styles.picker} role="toolbar" aria-label={t("Picking")}>
        <div>
          <strong>
            {title}: {counted}
          </strong>
          <small>{tool === "click" ? howToClick : t("Drag to add. Hold Shift to remove.")}</small>
        </div>
        <Segmented label={t("Tool")} options={TOOLS} value={tool} onChange={setTool} />
        <Button variant="primary" onClick={onDone}>
          {t("Done|button")}
        </Button>
      </div>
    </>
  );
}
