/** What is being imported. The address says only that the panel is open, since it cannot hold a file. */
import { useSyncExternalStore } from "react";

import type { Source } from "@/api/records";
import { navigate } from "@/lib/route";
import { createStore } from "@/lib/store";

export const NEW = "new";
export const SUFFIXES = ".csv,.tsv,.txt,.xls,.xlsx,.geojson,.json,.gpkg,.zip,.shp";

interface Offer {
  source?: Source;
  /** Tells one offer from the next, even of the same file. */
  serial: number;
}

const offered = createStore<Offer>({ serial: 0 });

export const isRecordFile = ({ name }: File) => SUFFIXES.split(",").some((end) => name.toLowerCase().endsWith(end));

export function startImport(network: string, source?: Source) {
  offered.set({ source, serial: offered.get().serial + 1 });
  navigate({ network, records: NEW });
}

/** Forgets the file, so that going back does not offer it again. */
export function endImport(network: string, records?: string) {
  navigate({ network, records });
  offered.set({ serial: offered.get().serial + 1 });
}

export const useOffer = () => useSyncExternalStore(offered.subscribe, offered.get);
