import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { nightFlowsQuery } from "@/api/loggers";
import { recordsQuery } from "@/api/networks";
import { useRoute } from "@/lib/route";

/** The first view's name in the address; the others' start with it. */
export const NIGHTS_VIEW = "nights";

const USUAL = { night_use: 1.7, water_price: 0.5 };

export type Measuring = ReturnType<typeof useMeasuring>;

/** The network's measured leakage. It takes a run of the model, so it is fetched only once it is looked at. */
export function useMeasuring(networkId: string) {
  const { tab } = useRoute();
  const records = useQuery(recordsQuery(networkId)).data ?? [];
  const [typed, type] = useState<Record<keyof typeof USUAL, number | null>>(USUAL);
  const [asked, ask] = useState(USUAL);
  const hasFlows = records.some(({ kind }) => kind === "flows");
  const digests = records.map(({ sha256 }) => sha256);
  const enabled = hasFlows && !!tab?.startsWith(NIGHTS_VIEW);
  const query = useQuery({ ...nightFlowsQuery(networkId, digests, asked), enabled });
  const apply = () =>
    ask({ night_use: typed.night_use ?? USUAL.night_use, water_price: typed.water_price ?? USUAL.water_price });
  return { hasFlows, query, typed, type, apply };
}
