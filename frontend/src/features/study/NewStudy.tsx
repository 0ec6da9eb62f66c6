import type { Inspection, NetworkDetail } from "@/api/types";
import { useKinds } from "@/features/audit/useKinds";
import { pressure } from "@/lib/format";
import { t } from "@/lib/i18n";
import { navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";
import { ErrorNotice, Notice } from "@/ui/Notice";

import { PRESENTATIONS } from "./kinds";
import styles from "./StudyPanel.module.css";
import { useStartStudy } from "./useStartStudy";

/** One click for a study of each kind with the defaults, and the way to all the settings. */
export function NewStudy({ network, inspection }: { network: NetworkDetail; inspection: Inspection | undefined }) {
  const route = useRoute();
  const start = useStartStudy(network.id);
  const kinds = useKinds(network);
  if (route.setup) return <Notice tone="info">{t("You are setting up a new study.")}</Notice>;
  return (
    <div className={styles.start}>
      <Button variant="primary" disabled={start.isPending} onClick={() => start.mutate({ kind: "districts" })}>
        {t("Design districts")}
      </Button>
      <Button onClick={() => navigate({ network: network.id, setup: "new" })}>{t("Advanced")}</Button>
      <small>
        {inspection
          ? t("Tries several numbers of districts, keeping {pressure} of pressure.", {
              pressure: pressure(inspection.min_pressure_m),
            })
          : t("Tries several numbers of districts.")}
      </small>
      <div>
        {kinds.map((kind) => {
          const shortcut = PRESENTATIONS[kind]?.shortcut;
          return (
            shortcut && (
              <Button
                key={kind}
                title={shortcut.help}
                disabled={start.isPending}
                onClick={() => start.mutate({ kind })}
              >
                {shortcut.label}
              </Button>
            )
          );
        })}
      </div>
      <ErrorNotice error={start.error} />
    </div>
  );
}
