import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";

import { ApiError, hasStatus } from "./client";
import type { Session } from "./types";

export const SESSION_KEY = ["session"];

/** Forgets all that was fetched, so that nothing of one user's is shown to the next. */
export function changeSession(session: Session) {
  cache.setQueryData(SESSION_KEY, session);
  cache.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_KEY[0] });
}

function onError(error: Error) {
  if (hasStatus(error, 401)) changeSession({ login_required: true, user: null });
}

const mayPass = (error: Error) => error instanceof ApiError && (error.status === 0 || error.status >= 500);

export const cache = new QueryClient({
  queryCache: new QueryCache({ onError }),
  mutationCache: new MutationCache({ onError }),
  defaultOptions: {
    // The server is often on this very machine, so being offline says nothing about it.
    queries: { networkMode: "always", retry: (failures, error) => failures < 2 && mayPass(error) },
    mutations: { networkMode: "always" },
  },
});

/** For answers that never change. They are large, so they are not compared with earlier ones either. */
export const FIXED = { staleTime: Infinity, structuralSharing: false } as const;

/** For answers that take the server real work, so that a failure is not tried again unasked. */
export const COSTLY = { ...FIXED, retry: false, refetchOnWindowFocus: false };
