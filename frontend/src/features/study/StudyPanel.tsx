import { CircleSlash, Hourglass } from "lucide-react";

import type { StudyState } from "@/api/types";
import { DesignBar } from "@/features/design/DesignBar";
import { FrontChart } from "@/features/front/FrontChart";
import { FrontTable } from "@/features/front/FrontTable";
import type { Draft } from "@/features/setup/useDraft";
import { adjust, navigate } from "@/lib/route";
import { Button } from "@/ui/Button";
import { Empty, Failed, Loaded, Loading } from "@/ui/State";

import { StudyHeader } from "./StudyHeader";
import styles from "./StudyPanel.module.css";
import type { OpenStudy } from "./useOpenStudy";

function NoDesigns({ study: { status, error }, onRevise }: { study: StudyState; onRevise: () => void }) {
  switch (status) {
    case "queued":
      return (
        <Empty icon={Hourglass} title="Waiting to start">
          You can leave this page. The study runs on the server.
        </Empty>
      );
    case "running":
      return <Loading>Designs appear here as soon as EPANET has verified them.</Loading>;
    case "cancelled":
      return <Empty icon={CircleSlash} title="Stopped before any design was found" />;
    default:
      return (
        <Failed title="The study gave no design" reason={error ?? ""}>
          <Button onClick={onRevise}>Change the settings</Button>
        </Failed>
      );
  }
}

export function StudyPanel({ open: { query, gone, front, chosen }, draft }: { open: OpenStudy; draft: Draft }) {
  if (gone) return <Failed title="This study is not here" reason="It may have been deleted." />;
  const choose = (design: string) => adjust({ design });
  const revise = ({ network_id, parameters }: StudyState) => {
    draft.replace(parameters);
    navigate({ network: network_id, setup: "new" });
  };
  return (
    <Loaded query={query} what="the study">
      {({ study }) => (
        <>
          <StudyHeader study={study} front={front} onRevise={() => revise(study)} />
          {front && chosen ? (
            <>
              <div className={styles.chart}>
                <FrontChart front={front} chosen={chosen} onChoose={choose} />
              </div>
              <div className={styles.table}>
                <FrontTable front={front} chosen={chosen} onChoose={choose} />
              </div>
              <DesignBar studyId={study.id} design={chosen} />
            </>
          ) : (
            <NoDesigns study={study} onRevise={() => revise(study)} />
          )}
        </>
      )}
    </Loaded>
  );
}
