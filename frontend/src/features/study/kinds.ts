/** How the web app presents each kind of study, beyond what its schema says. A kind needs no entry here. */
import type { Metrics } from "@/api/types";
import type { Colouring } from "@/features/map/shading";
import { t } from "@/lib/i18n";

interface Presentation {
  /** The settings at the top of its form, in order. By default, those that have no group. */
  main?: string[];
  /** The indicators that its front always shows. By default, its objectives and the usual few. */
  metrics?: (keyof Metrics)[];
  /** What colours the map at first. By default, the districts. */
  colouring?: Colouring;
  /** Whether its designs replace the districts that the network came with. */
  drawsDistricts?: boolean;
  /** Whether it is offered only for a network that has districts, and opens on the first design, which is today's. */
  startsFromToday?: boolean;
  /** A button that starts it with the defaults. */
  shortcut?: { label: string; help: string };
}

export const PRESENTATIONS: Partial<Record<string, Presentation>> = {
  districts: {
    main: ["mode", "districts", "objective", "min_pressure", "hours", "effort"],
    drawsDistricts: true,
  },
  audit: {
    main: ["meters", "already_closed", "min_pressure", "hours", "effort"],
    metrics: ["districts", "findings", "sound_share", "cost", "min_pressure_m"],
    startsFromToday: true,
    shortcut: {
      label: t("Audit districts"),
      help: t("What is wrong with the districts that exist, and the least work that mends it"),
    },
  },
  pressure: {
    main: ["leak_share", "sites", "schedule", "max_valves", "min_pressure", "hours"],
    metrics: ["prvs", "leakage_m3_per_day", "leakage_saved", "payback_years", "min_pressure_m"],
    colouring: "pressure",
    shortcut: {
      label: t("Cut pressure"),
      help: t("Where to put reducing valves, how to set them, and what water that saves"),
    },
  },
  renewal: {
    main: ["strategy", "budget", "steps", "resilience_weight", "min_pressure", "hours"],
    metrics: ["resized", "cost", "resilience", "pressure_uniformity", "min_pressure_m"],
    colouring: "plain",
    shortcut: { label: t("Renew pipes"), help: t("Which pipes to replace first, for how much, and what it buys") },
  },
};
