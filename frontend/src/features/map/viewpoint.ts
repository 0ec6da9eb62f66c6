import { record } from "@/lib/route";

import type { Point } from "./plane";

export interface View {
  target: Point;
  zoom: number;
}

/** Browsers limit how often the address may be rewritten. */
const REST_MS = 250;

function parse(text = ""): View | undefined {
  const [x = NaN, y = NaN, zoom = NaN] = text.split("_").map(Number);
  return [x, y, zoom].every(Number.isFinite) ? { target: [x, y], zoom } : undefined;
}

/** Where the maps look. All that share it move together, and the address follows. */
export class Viewpoint {
  /** Absent while the whole network is fitted into view. */
  view: View | undefined;
  private readonly listeners = new Set<() => void>();
  private resting: number | undefined;

  constructor(inAddress: string | undefined) {
    this.view = parse(inAddress);
  }

  move(view: View | undefined) {
    this.view = view;
    for (const listener of this.listeners) listener();
    clearTimeout(this.resting);
    this.resting = window.setTimeout(() => this.note(), REST_MS);
  }

  /** Writes the view into the address. */
  note() {
    record({ at: this.view && [...this.view.target, this.view.zoom].map((value) => value.toFixed(2)).join("_") });
  }

  subscribe(listener: () => void) {
    this.listeners.add(listener);
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size === 0) clearTimeout(this.resting);
    };
  }
}
