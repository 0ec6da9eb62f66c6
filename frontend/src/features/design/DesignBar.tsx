import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";

import { downloadDesign } from "@/api/studies";
import type { FrontDesign } from "@/api/types";
import { count } from "@/lib/format";
import { Button } from "@/ui/Button";
import { ErrorNotice } from "@/ui/Notice";

import styles from "./Design.module.css";

/** The chosen design in brief, and its download. */
export function DesignBar({ studyId, design: { id, key, metrics } }: { studyId: string; design: FrontDesign }) {
  const download = useMutation({ mutationFn: () => downloadDesign(studyId, key) });
  return (
    <footer className={styles.bar}>
      <ErrorNotice error={download.error} />
      <div>
        <h3>Design {id}</h3>
        <small>
          {[count(metrics.districts, "district"), count(metrics.valves, "valve"), count(metrics.meters, "meter")].join(
            ", ",
          )}
        </small>
      </div>
      <Button variant="primary" icon={Download} disabled={download.isPending} onClick={() => download.mutate()}>
        Download .inp
      </Button>
    </footer>
  );
}
