import { CircleSlash, Hourglass } from "lucide-react";

import type { StudyState } from "@/api/types";
import { FrontPanel } from "@/features/front/FrontPanel";
import { HandOver } from "@/features/handover/HandOver";
import { ProgrammeSlider } from "@/features/renewal/ProgrammeSlider";
import { kindOf } from "@/features/setup/forms";
import type { Draft } from "@/features/setup/useDraft";
import { t } from "@/lib/i18n";
import { navigate } from "@/lib/route";
import { Button } from "@/ui/Button";
import { Empty, Failed, Loaded, Loading } from "@/ui/State";

import { StudyHeader } from "./StudyHeader";

import type { OpenStudy } from "./useOpenStudy";

function NoDesigns({ study: { status, error }, onRevise }: { study: StudyState; onRevise: () => void }) {
  switch (status) {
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
        <Failed title={t("The study gave no design")} reason={error ?? ""}>
          <Button onClick={onRevise}>{t("Change the settings")}</Button>
        </Failed>
      );
  }
}

export function StudyPanel({ open, draft }: { open: OpenStudy; draft: Draft }) {
  const { query, gone, front, chosen } = open;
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
            <FrontPanel open={open} exports={<HandOver studyId={study.id} designKey={chosen.key} />}>
              {front.renewal && <ProgrammeSlider steps={front.renewal.steps} chosen={chosen.key} />}
            </FrontPanel>
          ) : (
            <NoDesigns study={study} onRevise={() => revise(study)} />
          )}
        </>
      )}
    </Loaded>
  );
}
