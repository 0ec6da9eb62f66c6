import { useMutation } from "@tanstack/react-query";

import { startStudy } from "@/api/studies";
import type { Settings, StudyKind } from "@/api/types";
import { navigate } from "@/lib/route";

/** Starts a study and opens it. */
export const useStartStudy = (network: string) =>
  useMutation({
    mutationFn: ({ kind, settings = {} }: { kind: StudyKind; settings?: Settings }) =>
      startStudy(network, kind, settings),
    onSuccess: ({ id }) => navigate({ network, study: id }),
  });
