import { useMutation } from "@tanstack/react-query";

import type { RecordKind } from "@/api/records";
import { startStudy } from "@/api/studies";
import type { Settings, StudyKind } from "@/api/types";
import { navigate } from "@/lib/route";

/** Starts a study and opens it. */
export const useStartStudy = (network: string) =>
  useMutation({
    mutationFn: ({ kind, settings = {}, ignored }: { kind: StudyKind; settings?: Settings; ignored?: RecordKind[] }) =>
      startStudy(network, kind, settings, undefined, ignored),
    onSuccess: ({ id }) => navigate({ network, study: id }),
  });
