import type { PickingInfo } from "@deck.gl/core";
import { Maximize, Minus, Plus } from "lucide-react";
import { useEffect, useEffectEvent, useMemo, useRef, useState } from "react";

import type { Basemap, Inspection } from "@/api/types";
import { t } from "@/lib/i18n";
import { IconButton } from "@/ui/Button";
import { Facts } from "@/ui/Section";

import { drawAtlas } from "./atlas";
import { Camera } from "./camera";
import type { Content } from "./content";
import { describe, type Hovered } from "./describe";
import { isLink } from "./geometry";
import { layersOf } from "./layers";
import styles from "./MapView.module.css";
import { paint } from "./paint";
import { Picker } from "./Picker";
import { combine, type Picking } from "./picking";
import { districtLabels, type Marker, type Subject, uncrowded } from "./scene";
import type { Shading } from "./shading";
import type { Sight } from "./tiles";
import { useTiles } from "./useTiles";
import type { Viewpoint } from "./viewpoint";

interface Props {
  subject: Subject;
  content: Content;
  by: Shading | "district" | "plain";
  inspection: Inspection | undefined;
  district: number | undefined;
  picking: Picking | undefined;
  viewpoint: Viewpoint;
  basemap: Basemap | undefined;
  /** With nothing, for a click beside the network. */
  onPick: (picked: Hovered | undefined, isDevice: boolean) => void;
}

function pickedBy(info: PickingInfo): Hovered | undefined {
  const picked = info.object as Hovered | Marker | undefined;
  return picked && "element" in picked ? picked.element : picked;
}

export default function MapView(props: Props) {
  const { subject, content, by, inspection, district, picking, viewpoint, basemap, onPick } = props;
  const { geometry, districts } = subject;
  const elements = picking?.elements;
  const canvas = useRef<HTMLDivElement>(null);
  const camera = useRef<Camera>(null);
  const [atlas] = useState(drawAtlas);
  const [hover, setHover] = useState<{ on: Hovered; x: number; y: number; flipX: boolean; flipY: boolean }>();
  const [sight, setSight] = useState<Sight>();
  const [failure, setFailure] = useState<Error>();

  const scale = sight?.scale ?? 1;
  const colours = useMemo(() => paint(subject, by, district), [subject, by, district]);
  const allLabels = useMemo(() => districtLabels(subject), [subject]);
  const labels = useMemo(() => uncrowded(allLabels, scale, district), [allLabels, scale, district]);
  const { tiles, failed } = useTiles(basemap?.url, geometry.world, sight);

  const click = useEffectEvent((info: PickingInfo) => {
    const picked = pickedBy(info);
    if (!picking) onPick(picked, info.layer?.id === "devices" && !!picked && "path" in picked);
    else if (picked && "id" in picked && isLink(picked) === (elements === "links")) {
      picking.onChange(combine(picking.ids, [picked.id], picking.ids.includes(picked.id)));
    }
  });

  useEffect(() => {
    if (!canvas.current) return;
    const created = new Camera(canvas.current, viewpoint, {
      onHover: (info) => {
        const on = info && pickedBy(info);
        const { width = 0, height = 0 } = info?.viewport ?? {};
        setHover(on && { on, x: info.x, y: info.y, flipX: info.x > width - 260, flipY: info.y > height - 190 });
      },
      onClick: (info) => click(info),
      onSight: setSight,
      onError: setFailure,
    });
    camera.current = created;
    return () => created.dispose();
  }, [viewpoint]);

  useEffect(() => {
    const drawing = { ...content, geometry, paint: colours, labels, district, picking: elements, tiles, atlas };
    camera.current?.draw(layersOf(drawing));
  }, [content, geometry, colours, labels, district, elements, tiles, atlas]);

  useEffect(() => camera.current?.survey(geometry.points), [geometry]);
  const revealRings = useEffectEvent(() => camera.current?.reveal(content.rings));
  const ringed = content.rings.join();
  useEffect(() => revealRings(), [ringed]);
  const revealDistrict = useEffectEvent((chosen: number | undefined) => {
    if (content.rings.length > 0) return;
    camera.current?.reveal(allLabels.filter((label) => label.district === chosen).map(({ position }) => position));
  });
  useEffect(() => revealDistrict(district), [district]);

  const fit = () => {
    const inside = geometry.nodes.filter(({ index }) => district !== undefined && districts?.[index] === district);
    camera.current?.frame(inside.map(({ position }) => position));
  };

  if (failure) throw failure;
  const details = hover && describe(hover.on, subject, inspection, typeof by === "string" ? undefined : by);
  return (
    <>
      <div ref={canvas} className={styles.canvas} onPointerLeave={() => setHover(undefined)} />
      {picking && <Picker key={picking.title} picking={picking} geometry={geometry} surface={canvas} camera={camera} />}
      <div className={styles.zoom}>
        <IconButton icon={Plus} label={t("Zoom in")} onClick={() => camera.current?.zoomBy(0.75)} />
        <IconButton icon={Minus} label={t("Zoom out")} onClick={() => camera.current?.zoomBy(-0.75)} />
        <IconButton
          icon={Maximize}
          label={district === undefined ? t("Fit the network") : t("Fit the district")}
          onClick={fit}
        />
      </div>
      {basemap && geometry.world && (
        <small className={styles.credit} role="status">
          {failed ? t("The street map’s tiles could not be loaded.") : basemap.attribution}
        </small>
      )}
      {details && (
        <div
          role="tooltip"
          className={styles.details}
          data-flip-x={hover.flipX}
          data-flip-y={hover.flipY}
          style={{ left: hover.x, top: hover.y }}
        >
          <strong>{details.title}</strong>
          <Facts facts={details.facts} />
        </div>
      )}
    </>
  );
}
