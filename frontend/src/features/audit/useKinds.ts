import { useQuery } from "@tanstack/react-query";

import { recordsQuery } from "@/api/networks";
import type { NetworkDetail } from "@/api/types";
import { KINDS } from "@/features/setup/forms";
import { PRESENTATIONS } from "@/features/study/kinds";

/** The kinds of study to offer for a network. One that has no districts has nothing to audit. */
export function useKinds(network: NetworkDetail) {
  const records = useQuery(recordsQuery(network.id)).data;
  const hasDistricts = network.tagged_districts === true || records?.some(({ kind }) => kind === "districts");
  return KINDS.filter((kind) => hasDistricts === true || !PRESENTATIONS[kind]?.startsFromToday);
}
