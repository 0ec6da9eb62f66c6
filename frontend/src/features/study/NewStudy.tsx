import type { Inspection, NetworkDetail } from "@/api/types";
import { count, metres } from "@/lib/format";
import { navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";
import { ErrorNotice, Notice } from "@/ui/Notice";

import styles from "./StudyPanel.module.css";
import { useStartStudy } from "./useStartStudy";

/** One click for a study with the defaults, and the way to all the settings. */
export function NewStudy({ network, inspection }: { network: NetworkDetail; inspection: Inspection | undefined }) {
  const route = useRoute();
  const start = useStartStudy(network.id);
  if (route.setup) return <Notice tone="info">You are setting up a new study.</Notice>;
  return (
    <div className={styles.start}>
      <Button variant="primary" disabled={start.isPending} onClick={() => start.mutate({})}>
        Design districts
      </Button>
      <Button onClick={() => navigate({ network: network.id, setup: "new" })}>Advanced</Button>
      <small>
        {count(network.suggested_districts, "metered district")}
        {inspection && `, keeping ${metres(inspection.min_pressure_m)}`}
      </small>
      <ErrorNotice error={start.error} />
    </div>
  );
}
