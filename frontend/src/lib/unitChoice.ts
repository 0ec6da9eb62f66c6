/** Whether to show SI or the model's own units. */
import { useSyncExternalStore } from "react";

import { prefer, preferred } from "./preferences";
import { showUnitsOf, SI_FLOW } from "./units";

export type UnitChoice = "si" | "model";

interface State {
  choice: UnitChoice;
  /** The flow units of the open network. */
  model: string;
}

let state: State = { choice: preferred("units") === "model" ? "model" : "si", model: SI_FLOW };
const listeners = new Set<() => void>();

function update(change: Partial<State>) {
  state = { ...state, ...change };
  showUnitsOf(state.choice === "model" ? state.model : SI_FLOW);
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useUnitChoice = () => useSyncExternalStore(subscribe, () => state);

export const openModelIn = (model: string) => update({ model });

export function chooseUnits(choice: UnitChoice) {
  prefer("units", choice);
  update({ choice });
}
