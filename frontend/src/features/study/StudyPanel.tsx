import { CircleSlash, Hourglass } from "lucide-react";
import type { ReactNode } from "react";

import type { StudyState } from "@/api/types";
import { ChecklistLink } from "@/features/checks/Checklist";
import { DesignBar } from "@/features/design/DesignBar";
import { FrontPanel } from "@/features/front/FrontPanel";
import { kindOf } from "@/features/setup/forms";
import type { Draft } from "@/features/setup/useDraft";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { navigate } from "@/lib/route";
import { Button } from "@/ui/Button";
import { Empty, Failed, Loaded, Loading } from "@/ui/State";

import { StudyHeader } from "./StudyHeader";

import type { OpenStudy } from "./useOpenStudy";

function NoDesigns({ study, onRevise }: { study: StudyState; onRevise: () => void }) {
  switch (study.status) {
    case "queued":
      return (
        <Empty icon={Hourglass} title={t("Waiting to start")}>
          {t("You can leave this page. The study runs on the server.")}
        </Empty>
      );
    case "running":
      return <Loading>{t("Designs appear here as soon as EPANET has verified them.")}</Loading>;
    case "cancelled":
      return <Empty icon={CircleSlash} title={t("Stopped before any design was found")} />;
    default:
      return (
        <Failed title={t("The study gave no design")} reason={told(study.error, study)}>
          <Button onClick={onRevise}>{t("Change the settings")}</Button>
        </Failed>
      );
  }
}

/** `children` are set between the front's chart and its table. */
export function StudyPanel({ open, draft, children }: { open: OpenStudy; draft: Draft; children: ReactNode }) {
  const { query, gone, front, chosen, design, minimum } = open;
  if (gone) return <Failed title={t("This study is not here")} reason={t("It may have been deleted.")} />;

  const revise = ({ network_id, kind, parameters }: StudyState) => {
    draft.of(kindOf(kind)).replace(parameters);
    navigate({ network: network_id, setup: kind });
  };
  return (
    <Loaded query={query} what={t("the study")}>
      {({ study }) => (
        <>
          <StudyHeader study={study} front={front} onRevise={() => revise(study)} />
          {front && chosen ? (
            <>
              <FrontPanel front={front} chosen={chosen}>
                {children}
              </FrontPanel>
              <DesignBar key={study.id} studyId={study.id} design={chosen} own={front.own.includes(chosen)}>
                {design && <ChecklistLink design={design} minimum={minimum} />}
              </DesignBar>
            </>
          ) : (
            <NoDesigns study={study} onRevise={() => revise(study)} />
          )}
        </>
      )}
    </Loaded>
  );
}
