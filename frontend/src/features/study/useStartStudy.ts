import { useMutation } from "@tanstack/react-query";

import { startStudy } from "@/api/studies";
import type { Settings } from "@/api/types";
import { navigate } from "@/lib/route";

/** Starts a study and opens it. */
export const useStartStudy = (network: string) =>
  useMutation({
    mutationFn: (settings: Settings) => startStudy(network, settings),
    onSuccess: ({ id }) => navigate({ network, study: id }),
  });
