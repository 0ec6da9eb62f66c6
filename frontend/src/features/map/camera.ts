import { Deck, type Layer, OrthographicView, type OrthographicViewState, type PickingInfo } from "@deck.gl/core";

import { t } from "@/lib/i18n";

import { boundsOf, distance, EXTENT, type Point } from "./plane";
import type { Sight } from "./tiles";
import type { View, Viewpoint } from "./viewpoint";

const ZOOM = { minZoom: -4, maxZoom: 12 };
/** Pixels kept clear around the network, and for the legend below it. */
const MARGIN = { side: 24, top: 24, bottom: 68 };
/** A negative speed has the arrow keys move the view, as on other maps, and not the network. */
const CONTROLS = { doubleClickZoom: false, keyboard: { moveSpeed: -80 } };
const REST_MS = 120;

interface Events {
  onHover: (info: PickingInfo | undefined) => void;
  onClick: (info: PickingInfo) => void;
  /** When the map has come to rest. */
  onSight: (sight: Sight) => void;
  onError: (error: Error) => void;
}

/** A deck.gl canvas that follows a viewpoint. Both live outside React, so that panning renders no component. */
export class Camera {
  private readonly deck: Deck<OrthographicView>;
  private readonly unsubscribe: () => void;
  private view: View = { target: [0, 0], zoom: 0 };
  private whole: readonly Point[] = [[0, 0]];
  private drawing = false;
  private undrawn = false;
  private resting: number | undefined;

  constructor(
    private readonly parent: HTMLDivElement,
    private readonly viewpoint: Viewpoint,
    private readonly events: Events,
  ) {
    const { onHover, onClick, onError } = events;
    this.deck = new Deck({
      parent,
      views: new OrthographicView({ flipY: false }),
      viewState: this.view,
      controller: CONTROLS,
      pickingRadius: 6,
      // Without a graphics card, finding what was pressed can take longer than a click is allowed to last.
      eventRecognizerOptions: { click: { time: Infinity } },
      getCursor: ({ isDragging, isHovering }) =>
        this.drawing ? "crosshair" : isDragging ? "grabbing" : isHovering ? "pointer" : "grab",
      onViewStateChange: ({ viewState }) => {
        this.steer(viewState);
        onHover(undefined);
      },
      onLoad: () => {
        const ariaLabel = t("The network. Arrow keys move it; plus and minus zoom.");
        Object.assign(this.deck.getCanvas() ?? {}, { role: "application", ariaLabel });
      },
      onResize: () => this.follow(),
      onAfterRender: () => {
        if (this.undrawn) performance.mark("sectora:drawn");
        this.undrawn = false;
      },
      onHover: (info) => onHover(info.picked ? info : undefined),
      onClick,
      onError,
    });
    this.unsubscribe = viewpoint.subscribe(() => this.follow());
  }

  draw(layers: Layer[]) {
    this.undrawn = true;
    this.deck.setProps({ layers });
  }

  /** Names what to keep in view, as the map is resized, until the user moves it. */
  survey(whole: readonly Point[]) {
    this.whole = whole;
    this.follow();
  }

  /** Fits the points into view, or else the whole network. */
  frame(points: readonly Point[]) {
    this.viewpoint.move(points.length > 0 ? this.fitting(points) : undefined);
  }

  /** Brings the points into view, unless they all are already. */
  reveal(points: readonly Point[]) {
    const { target, zoom } = this.view;
    const reach = (pixels: number) => (pixels / 2 - 10) / 2 ** zoom;
    const [across, up] = [reach(this.parent.clientWidth), reach(this.parent.clientHeight)];
    const inView = ([x, y]: Point) => Math.abs(x - target[0]) <= across && Math.abs(y - target[1]) <= up;
    if (!this.viewpoint.view || points.every(inView)) return;
    if (points.length > 1) this.frame(points);
    else this.viewpoint.move({ target: boundsOf(points).centre, zoom });
  }

  /** While a shape is being drawn, dragging does not move the map. */
  setDrawing(drawing: boolean) {
    this.drawing = drawing;
    this.deck.setProps({ controller: { ...CONTROLS, dragPan: !drawing, dragRotate: !drawing } });
  }

  /** The point of the map under a pixel. */
  locate([x, y]: Point): Point {
    const { target, zoom } = this.view;
    const { clientWidth, clientHeight } = this.parent;
    return [target[0] + (x - clientWidth / 2) / 2 ** zoom, target[1] - (y - clientHeight / 2) / 2 ** zoom];
  }

  zoomBy(steps: number) {
    this.viewpoint.move({ target: this.view.target, zoom: this.view.zoom + steps });
  }

  dispose() {
    this.unsubscribe();
    clearTimeout(this.resting);
    this.deck.finalize();
  }

  private fitting(points: readonly Point[]): View {
    const { centre, width, height } = boundsOf(points);
    const scale = Math.min(
      Math.max(this.parent.clientWidth - 2 * MARGIN.side, 50) / Math.max(width, EXTENT / 8),
      Math.max(this.parent.clientHeight - MARGIN.top - MARGIN.bottom, 50) / Math.max(height, EXTENT / 8),
    );
    return { target: [centre[0], centre[1] - (MARGIN.bottom - MARGIN.top) / 2 / scale], zoom: Math.log2(scale) };
  }

  private steer({ target = this.view.target, zoomX = this.view.zoom }: OrthographicViewState) {
    // deck.gl also reports the start and end of a gesture that moved nothing.
    const moved = zoomX !== this.view.zoom || distance([target[0], target[1]], this.view.target) > 1e-6;
    if (moved) this.viewpoint.move({ target: [target[0], target[1]], zoom: zoomX });
  }

  private follow() {
    const { target, zoom } = this.viewpoint.view ?? this.fitting(this.whole);
    this.view = { target, zoom: Math.min(Math.max(zoom, ZOOM.minZoom), ZOOM.maxZoom) };
    this.deck.setProps({ viewState: { ...this.view, ...ZOOM } });
    const { clientWidth: width, clientHeight: height } = this.parent;
    const sight = { centre: target, scale: 2 ** this.view.zoom, width, height };
    clearTimeout(this.resting);
    this.resting = window.setTimeout(() => this.events.onSight(sight), REST_MS);
  }
}
