import { Deck, type Layer, OrthographicView, type OrthographicViewState, type PickingInfo } from "@deck.gl/core";

import { boundsOf, distance, EXTENT, type Point } from "./plane";

const ZOOM = { minZoom: -4, maxZoom: 12 };
/** Pixels kept clear for the controls above the network and the legend below it. */
const MARGIN = { side: 36, top: 54, bottom: 68 };

interface Events {
  onHover: (info: PickingInfo | undefined) => void;
  onClick: (info: PickingInfo) => void;
  /** With the pixels to a unit of the map, in coarse steps. */
  onScale: (scale: number) => void;
  onError: (error: Error) => void;
}

/** The deck.gl canvas and its point of view, which live outside React so that panning renders no component. */
export class Camera {
  private readonly deck: Deck<OrthographicView>;
  private view = { target: [0, 0] as Point, zoom: 0 };
  /** What to keep in view as the map is resized, until the user moves it. */
  private framed: readonly Point[] | undefined;

  private drawing = false;

  constructor(
    private readonly parent: HTMLDivElement,
    private readonly events: Events,
  ) {
    const { onHover, onClick, onError } = events;
    this.deck = new Deck({
      parent,
      views: new OrthographicView({ flipY: false }),
      viewState: this.view,
      controller: { doubleClickZoom: false },
      pickingRadius: 6,
      getCursor: ({ isDragging, isHovering }) =>
        this.drawing ? "crosshair" : isDragging ? "grabbing" : isHovering ? "pointer" : "grab",
      onViewStateChange: ({ viewState }) => {
        this.follow(viewState);
        onHover(undefined);
      },
      onResize: () => {
        if (this.framed) this.frame(this.framed);
      },
      onHover: (info) => onHover(info.picked ? info : undefined),
      onClick,
      onError,
    });
  }

  draw(layers: Layer[]) {
    this.deck.setProps({ layers });
  }

  /** Fits the points into view. */
  frame(points: readonly Point[]) {
    const { centre, width, height } = boundsOf(points);
    const scale = Math.min(
      Math.max(this.parent.clientWidth - 2 * MARGIN.side, 50) / Math.max(width, EXTENT / 8),
      Math.max(this.parent.clientHeight - MARGIN.top - MARGIN.bottom, 50) / Math.max(height, EXTENT / 8),
    );
    this.look([centre[0], centre[1] - (MARGIN.bottom - MARGIN.top) / 2 / scale], Math.log2(scale));
    this.framed = points;
  }

  /** Brings the points into view, unless they all are already. */
  reveal(points: readonly Point[]) {
    const { target, zoom } = this.view;
    const reach = (pixels: number, margin: number) => (pixels / 2 - margin) / 2 ** zoom;
    const [across, up] = [reach(this.parent.clientWidth, 10), reach(this.parent.clientHeight, 40)];
    if (points.every(([x, y]) => Math.abs(x - target[0]) <= across && Math.abs(y - target[1]) <= up)) return;
    if (points.length > 1) this.frame(points);
    else this.look(boundsOf(points).centre, zoom);
  }

  /** While a shape is being drawn, dragging does not move the map. */
  setDrawing(drawing: boolean) {
    this.drawing = drawing;
    this.deck.setProps({ controller: { doubleClickZoom: false, dragPan: !drawing, dragRotate: !drawing } });
  }

  /** The point of the map under a pixel. */
  locate([x, y]: Point): Point {
    const { target, zoom } = this.view;
    const { clientWidth, clientHeight } = this.parent;
    return [target[0] + (x - clientWidth / 2) / 2 ** zoom, target[1] - (y - clientHeight / 2) / 2 ** zoom];
  }

  zoomBy(steps: number) {
    this.look(this.view.target, this.view.zoom + steps);
  }

  dispose() {
    this.deck.finalize();
  }

  private follow({ target = this.view.target, zoomX = this.view.zoom }: OrthographicViewState) {
    // deck.gl also reports the start and end of a gesture that moved nothing.
    const moved = zoomX !== this.view.zoom || distance([target[0], target[1]], this.view.target) > 1e-6;
    if (moved) this.look([target[0], target[1]], zoomX);
  }

  private look(target: Point, zoom: number) {
    this.framed = undefined;
    this.view = { target, zoom: Math.min(Math.max(zoom, ZOOM.minZoom), ZOOM.maxZoom) };
    this.deck.setProps({ viewState: { ...this.view, ...ZOOM } });
    this.events.onScale(2 ** (Math.round(this.view.zoom * 4) / 4));
  }
}
