import type { PickingInfo } from "@deck.gl/core";
import { Maximize, Minus, Plus } from "lucide-react";
import { useEffect, useEffectEvent, useMemo, useRef, useState } from "react";

import type { Inspection } from "@/api/types";
import { IconButton } from "@/ui/Button";
import { Facts } from "@/ui/Section";

import { drawAtlas } from "./atlas";
import { Camera } from "./camera";
import { describe, type Hovered } from "./describe";
import { layersOf } from "./layers";
import { Legend } from "./Legend";
import styles from "./MapView.module.css";
import { Picker } from "./Picker";
import { combine, type Picking } from "./picking";
import type { Point } from "./plane";
import {
  assetMarkers,
  type Colouring,
  deviceMarkers,
  districtLabels,
  districtOfLink,
  type Mark,
  type Marker,
  paint,
  type Subject,
  uncrowded,
} from "./scene";

export interface MapViewProps {
  subject: Subject;
  inspection: Inspection | undefined;
  colouring: Colouring;
  district: number | undefined;
  /** Points to ring and bring into view. */
  spotlight: readonly Point[];
  spotlightLabel: string | undefined;
  marks: readonly Mark[];
  picking: Picking | undefined;
  onDistrict: (district: number | undefined) => void;
  onDevice: (id: string) => void;
}

function pickedBy(info: PickingInfo): Hovered | undefined {
  const picked = info.object as Hovered | Marker | undefined;
  return picked && "element" in picked ? picked.element : picked;
}

function districtOf(picked: Hovered | undefined, districts: readonly number[]): number | undefined {
  if (!picked || "district" in picked) return picked?.district;
  const district = "path" in picked ? districtOfLink(picked, districts) : districts[picked.index];
  return district === 0 ? undefined : district;
}

export default function MapView({
  subject,
  inspection,
  colouring,
  district,
  spotlight,
  spotlightLabel,
  marks,
  picking,
  onDistrict,
  onDevice,
}: MapViewProps) {
  const { geometry, design, districts } = subject;
  const elements = picking?.elements;
  const canvas = useRef<HTMLDivElement>(null);
  const camera = useRef<Camera>(null);
  const [atlas] = useState(drawAtlas);
  const [hover, setHover] = useState<{ on: Hovered; x: number; y: number; flipX: boolean; flipY: boolean }>();
  const [scale, setScale] = useState(1);
  const [failure, setFailure] = useState<Error>();

  const colours = useMemo(() => paint(subject, colouring, district), [subject, colouring, district]);
  const assets = useMemo(() => assetMarkers(geometry), [geometry]);
  const devices = useMemo(() => deviceMarkers(subject), [subject]);
  const allLabels = useMemo(() => districtLabels(subject), [subject]);
  const labels = useMemo(() => uncrowded(allLabels, scale, district), [allLabels, scale, district]);

  const click = useEffectEvent((info: PickingInfo) => {
    const picked = pickedBy(info);
    if (picking) {
      if (!picked || !("id" in picked) || "path" in picked !== (elements === "links")) return;
      picking.onChange(combine(picking.ids, [picked.id], picking.ids.includes(picked.id)));
      return;
    }
    if (design && info.layer?.id === "devices" && picked && "id" in picked) {
      onDevice(picked.id);
      return;
    }
    const clicked = districtOf(picked, districts ?? []);
    onDistrict(clicked === district ? undefined : clicked);
  });

  useEffect(() => {
    if (!canvas.current) return;
    const created = new Camera(canvas.current, {
      onHover: (info) => {
        const on = info && pickedBy(info);
        const { width = 0, height = 0 } = info?.viewport ?? {};
        setHover(on && { on, x: info.x, y: info.y, flipX: info.x > width - 260, flipY: info.y > height - 190 });
      },
      onClick: (info) => click(info),
      onScale: setScale,
      onError: setFailure,
    });
    camera.current = created;
    return () => created.dispose();
  }, []);

  useEffect(() => {
    camera.current?.draw(
      layersOf({
        geometry,
        paint: colours,
        assets,
        devices,
        labels,
        district,
        marks,
        picking: elements,
        rings: spotlight,
        atlas,
      }),
    );
  }, [geometry, colours, assets, devices, labels, district, marks, elements, spotlight, atlas]);

  useEffect(() => camera.current?.frame(geometry.points), [geometry]);
  useEffect(() => camera.current?.reveal(spotlight), [spotlight]);
  const revealDistrict = useEffectEvent((chosen: number | undefined) =>
    camera.current?.reveal(allLabels.filter((label) => label.district === chosen).map(({ position }) => position)),
  );
  useEffect(() => revealDistrict(district), [district]);

  const fit = () => {
    const inside = geometry.nodes.filter(({ index }) => district !== undefined && districts?.[index] === district);
    camera.current?.frame(inside.length > 0 ? inside.map(({ position }) => position) : geometry.points);
  };

  if (failure) throw failure;
  const details = hover && describe(hover.on, subject, inspection);
  return (
    <>
      <div ref={canvas} className={styles.canvas} onPointerLeave={() => setHover(undefined)} />
      {picking && <Picker key={picking.title} picking={picking} geometry={geometry} surface={canvas} camera={camera} />}
      <div className={styles.zoom}>
        <IconButton icon={Plus} label="Zoom in" onClick={() => camera.current?.zoomBy(0.75)} />
        <IconButton icon={Minus} label="Zoom out" onClick={() => camera.current?.zoomBy(-0.75)} />
        <IconButton
          icon={Maximize}
          label={district === undefined ? "Fit the network" : "Fit the district"}
          onClick={fit}
        />
      </div>
      <Legend
        scale={colours.scale}
        markers={[...assets, ...devices]}
        unassigned={!colours.scale && !!districts?.includes(0)}
        marks={marks}
        ringed={spotlightLabel}
      />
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
