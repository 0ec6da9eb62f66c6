import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { startStudy } from "@/api/studies";
import type { Inspection, NetworkDetail, StudyState } from "@/api/types";
import { count, metres } from "@/lib/format";
import { navigate } from "@/lib/route";
import { Button } from "@/ui/Button";
import { ErrorNotice } from "@/ui/Notice";

import { modelDefaults } from "./districtsForm";
import { StudyForm } from "./StudyForm";
import styles from "./StudyForm.module.css";

interface Props {
  network: NetworkDetail;
  inspection: Inspection | undefined;
  /** The open study, whose parameters the advanced form starts from. */
  basis: StudyState | undefined;
}

export function NewStudy({ network, inspection, basis }: Props) {
  const [advanced, setAdvanced] = useState(false);
  const start = useMutation({
    mutationFn: (parameters: Record<string, unknown>) => startStudy(network.id, parameters),
    onSuccess: ({ id }) => {
      setAdvanced(false);
      navigate({ network: network.id, study: id });
    },
  });
  const showForm = (shown: boolean) => {
    start.reset();
    setAdvanced(shown);
  };
  return (
    <div className={styles.start}>
      <Button variant="primary" disabled={start.isPending} onClick={() => start.mutate({})}>
        Design districts
      </Button>
      <Button onClick={() => showForm(true)}>Advanced</Button>
      <small>
        {count(network.suggested_districts, "metered district")}
        {inspection && `, keeping ${metres(inspection.min_pressure_m)}`}
      </small>
      {advanced ? (
        <StudyForm
          basis={basis?.parameters}
          defaultsFor={(draft) => modelDefaults(network, inspection, draft)}
          status={start}
          onStart={start.mutate}
          onClose={() => showForm(false)}
        />
      ) : (
        <ErrorNotice error={start.error} />
      )}
    </div>
  );
}
