import { useQueries } from "@tanstack/react-query";
import { useState } from "react";

import { communitiesQuery } from "@/api/tools";
import type { CommunitySet, ComparisonParameters, Settings } from "@/api/types";
import { FORMS } from "@/features/setup/forms";

type Method = Pick<CommunitySet, "algorithm" | "weight">;

export interface ComparisonRow extends Method {
  key: string;
  found: CommunitySet | undefined;
  error: Error | null;
}

const ALGORITHMS = (FORMS.districts.parameters.find(({ name }) => name === "algorithm")?.choices ??
  []) as Method["algorithm"][];

export type Comparison = ReturnType<typeof useComparison>;

/** Every algorithm, under each weight asked for since the other settings last changed; and the row on the map. */
export function useComparison(networkId: string) {
  const [asked, setAsked] = useState<{ terms: ComparisonParameters; weights: Method["weight"][] }>();
  const [chosenKey, choose] = useState<string>();
  const methods = asked?.weights.flatMap((weight) => ALGORITHMS.map((algorithm) => ({ algorithm, weight }))) ?? [];
  const queries = useQueries({
    queries: methods.map(({ algorithm, weight }) =>
      communitiesQuery(networkId, { ...asked?.terms, algorithms: [algorithm], weights: [weight] }),
    ),
  });
  const rows = methods.map((method, at): ComparisonRow => ({
    ...method,
    key: `${method.algorithm} ${method.weight}`,
    found: queries[at]?.data?.rows[0],
    error: queries[at]?.error ?? null,
  }));
  const chosen = rows.find(({ key }) => key === chosenKey) ?? rows.find(({ found }) => found);

  const ask = ({ districts, min_pressure, hours, seed, prices, weight = "none" }: Settings) => {
    const terms = { districts, min_pressure, hours, seed, prices };
    const alike = asked && JSON.stringify(asked.terms) === JSON.stringify(terms);
    setAsked({ terms, weights: [...new Set([weight, ...(alike ? asked.weights : [])])] });
    if (alike) for (const { isError, refetch } of queries) if (isError) void refetch();
  };
  return { rows, chosen, shown: chosen?.found, ask, choose };
}
