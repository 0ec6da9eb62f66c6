/** The address holds the whole view, so that a reload or a pasted link shows the same thing. */
import { useMemo, useSyncExternalStore } from "react";

const KEYS = ["network", "study", "design", "district", "tab", "colour", "setup"] as const;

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

/** Changes part of the present view, leaving no step in the history. */
export function adjust(change: Route) {
  history.replaceState(null, "", hrefOf({ ...parseRoute(location.search), ...change }));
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
