/** What a panel adds to the map for as long as it is shown. Elements are named by id; unknown ids are passed over. */
import { useEffect, useSyncExternalStore } from "react";

import type { Rgb } from "@/lib/colour";
import { createStore } from "@/lib/store";

import type { Picking } from "./picking";
import type { Point } from "./plane";

export interface Elements {
  nodes?: readonly string[];
  links?: readonly string[];
}

export interface Overlay {
  /** Drawn over the network in one colour each, and named in the legend. Later ones lie on top. */
  marks?: readonly (Elements & { label: string; colour: Rgb; pixels?: number })[];
  /** Colours these elements by value, and all others grey. `title` names the unit that the values are in. */
  values?: {
    title: string;
    nodes?: ReadonlyMap<string, number>;
    links?: ReadonlyMap<string, number>;
    /** Colours the links too, each by the values at its two ends. */
    ends?: (...values: number[]) => number;
  };
  /** Ringed and brought into view. `points` are in the model's own coordinates. */
  rings?: Elements & { label?: string; points?: readonly Point[] };
  /** Of the design's devices, only those on these links are drawn. */
  devicesOn?: readonly string[];
  /** Has the user choose links or nodes. */
  picking?: Picking;
}

const shown = createStore<readonly Overlay[]>([]);

/** Puts an overlay on the map while the caller is mounted. The map is repainted whenever it is a new object. */
export function useOverlay(overlay: Overlay | undefined) {
  useEffect(() => {
    if (!overlay) return;
    shown.set([...shown.get(), overlay]);
    return () => shown.set(shown.get().filter((other) => other !== overlay));
  }, [overlay]);
}

export const useOverlays = () => useSyncExternalStore(shown.subscribe, shown.get);
