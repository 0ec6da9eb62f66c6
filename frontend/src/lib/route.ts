/** The address holds the whole view, so that a reload or a pasted link shows the same thing. */
import { useMemo, useSyncExternalStore } from "react";

const KEYS = [
  "network",
  "study",
  "design",
  "district",
  "tab",
  "colour",
  "setup",
  "records",
  "with",
  "adjust",
  "hour",
  "node",
  "link",
  "x",
  "y",
  "limits",
  "starred",
  "streets",
  "at",
] as const;

export type Route = Partial<Record<(typeof KEYS)[number], string>>;

export function parseRoute(search: string): Route {
  const query = new URLSearchParams(search);
  return Object.fromEntries(KEYS.flatMap((key) => (query.get(key) ? [[key, query.get(key)]] : [])));
}

export function hrefOf(route: Route): string {
  const query = new URLSearchParams(KEYS.flatMap((key) => (route[key] ? [[key, route[key]]] : []))).toString();
  return query ? `/?${query}` : "/";
}

/** Goes to another network or study; Back returns. */
export function navigate(route: Route) {
  history.pushState(null, "", hrefOf(route));
  dispatchEvent(new PopStateEvent("popstate"));
}

/** Writes into the address what the page shows already, so that nothing is drawn again. */
export function record(change: Route) {
  history.replaceState(null, "", hrefOf({ ...parseRoute(location.search), ...change }));
}

/** Changes part of the present view, leaving no step in the history. */
export function adjust(change: Route) {
  record(change);
  dispatchEvent(new PopStateEvent("popstate"));
}

function subscribe(listener: () => void) {
  addEventListener("popstate", listener);
  return () => removeEventListener("popstate", listener);
}

export function useRoute(): Route {
  const search = useSyncExternalStore(subscribe, () => location.search);
  return useMemo(() => parseRoute(search), [search]);
}
