import type { DesignReport, Front, FrontDesign, NetworkDetail, Original, StudyState } from "@/api/types";
import type { Geometry, MapElement } from "@/features/map/geometry";
import type { DockTab } from "@/ui/Dock";

import type { DistrictChoice } from "./DistrictTable";

/** The chosen design, and all that a view of it may need. */
export interface DesignContext {
  network: NetworkDetail;
  geometry: Geometry;
  study: StudyState;
  front: Front;
  chosen: FrontDesign;
  design: DesignReport;
  original: Original;
  /** The minimum pressure, in m. */
  minimum: number;
  districts: DistrictChoice;
  /** The id of the link that is ringed on the map. */
  link: string | undefined;
  onLink: (id: string) => void;
  /** The link or node that is ringed. */
  element: MapElement | undefined;
  onElement: (element: MapElement) => void;
  onChoose: (designKey: string) => void;
}

/** The tabs that a feature has for a design: none, where it does not apply. */
export type DesignTabs = (context: DesignContext) => DockTab[];
