/** Whether to show SI or the model's own units. */
import { useSyncExternalStore } from "react";

import { prefer, preferred } from "./storage";
import { createStore } from "./store";
import { showUnitsOf, SI_FLOW } from "./units";

export type UnitChoice = "si" | "model";

interface State {
  choice: UnitChoice;
  /** The flow units of the open network. */
  model: string;
}

const store = createStore<State>({ choice: preferred("units") === "model" ? "model" : "si", model: SI_FLOW });

function update(change: Partial<State>) {
  const state = { ...store.get(), ...change };
  showUnitsOf(state.choice === "model" ? state.model : SI_FLOW);
  store.set(state);
}

export const useUnitChoice = () => useSyncExternalStore(store.subscribe, store.get);

export const openModelIn = (model: string) => update({ model });

export function chooseUnits(choice: UnitChoice) {
  prefer("units", choice);
  update({ choice });
}
