import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";

import { basemapQuery, lonlatQuery } from "@/api/designs";
import { mapQuery } from "@/api/networks";
import type { NetworkSummary } from "@/api/types";
import { useRoute } from "@/lib/route";
import type { Pending } from "@/ui/State";

import { buildGeometry, type Geometry } from "./geometry";

/** A network as the map draws it: in its own coordinates, or laid out for the street map when that is on. */
export function useGeometry(network: NetworkSummary | undefined): Pending<Geometry> {
  const { streets } = useRoute();
  const basemap = useQuery(basemapQuery).data;
  const map = useQuery({ ...mapQuery(network?.id ?? ""), enabled: !!network });
  const lonlat = useQuery(lonlatQuery(streets && basemap ? network : undefined)).data;
  const geographic = !!network?.geographic;
  const data = useMemo(() => map.data && buildGeometry(map.data, geographic, lonlat), [map.data, geographic, lonlat]);
  return { data, error: map.error, refetch: map.refetch };
}
