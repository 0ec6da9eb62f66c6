import { createContext, use } from "react";

export interface OpenerActions {
  chooseFile: () => void;
  chooseSample: (sample: { id: string; name: string }) => void;
}

export const OpenerContext = createContext<OpenerActions | undefined>(undefined);

export function useOpener(): OpenerActions {
  const actions = use(OpenerContext);
  if (!actions) throw new Error("useOpener needs an <Opener> above it.");
  return actions;
}
