import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";

import { hasStatus } from "@/api/client";
import { networkQuery } from "@/api/networks";
import type { NetworkDetail } from "@/api/types";
import { AdjustPanel } from "@/features/adjust/AdjustPanel";
import { checkTabs } from "@/features/checks/tabs";
import { Commission } from "@/features/commission/Commission";
import { comparisonTab } from "@/features/compare/comparisonTab";
import { DesignDock } from "@/features/design/DesignDock";
import { generalTabs } from "@/features/design/generalTabs";
import { ModelPanel } from "@/features/network/ModelPanel";
import { NetworkCard } from "@/features/network/NetworkCard";
import { NetworkDock } from "@/features/network/NetworkDock";
import { RecordList } from "@/features/records/RecordList";
import { RecordsPanel } from "@/features/records/RecordsPanel";
import { SetupPanel } from "@/features/setup/SetupPanel";
import { stressTabs } from "@/features/stress/tabs";
import { NewStudy } from "@/features/study/NewStudy";
import { StudyList } from "@/features/study/StudyList";
import { StudyPanel } from "@/features/study/StudyPanel";
import { t } from "@/lib/i18n";
import { InUnits } from "@/lib/Locale";
import { navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";
import { type DockTab, singleTab } from "@/ui/Dock";
import { Failed, Loaded } from "@/ui/State";

import { STUDY_VIEWS } from "./studyViews";
import { type Scene, useScene } from "./useScene";
import styles from "./Workspace.module.css";
import { WorkspaceMap } from "./WorkspaceMap";

function tabsOf({ context, adjusting, rival }: Scene): DockTab[] | undefined {
  if (!context || adjusting?.trial?.design === null) return undefined;
  if (adjusting) return [...generalTabs(context, true), ...checkTabs(context, true)];
  return [
    ...(rival ? [comparisonTab(context, rival)] : []),
    ...(STUDY_VIEWS[context.study.kind]?.tabs(context) ?? []),
    ...generalTabs(context, false),
    ...checkTabs(context, false),
    ...stressTabs(context),
    singleTab("commission", t("Commission"), <Commission {...context} />),
  ];
}

function Panels({ network }: { network: NetworkDetail }) {
  const route = useRoute();
  const scene = useScene(network);
  const { inspected, inspection, open, draft, places, geometry, adjusting, context } = scene;
  const Control = context && STUDY_VIEWS[context.study.kind]?.Control;
  const tools = { network, inspection, draft };
  const title = route.setup
    ? t("Settings")
    : adjusting
      ? t("Adjust")
      : route.study
        ? t("Study")
        : route.records
          ? t("Records")
          : t("Model");

  return (
    <main className={styles.workspace} data-comparing={!!scene.rival}>
      <aside className={styles.left} aria-label={t("Network and studies")}>
        <NetworkCard
          network={network}
          inspected={inspected.data}
          current={!route.study && !route.setup && !route.records}
        />
        <StudyList networkId={network.id} open={open.study}>
          <NewStudy network={network} inspection={inspection} />
        </StudyList>
        <RecordList network={network} />
      </aside>
      <div className={styles.centre}>
        <Loaded query={{ ...scene.map, data: scene.subject }} what={t("the map")}>
          {(subject) => <WorkspaceMap scene={scene} subject={subject} />}
        </Loaded>
        {scene.onStudy ? (
          <DesignDock open={open} tabs={tabsOf(scene)} />
        ) : (
          <NetworkDock {...tools} comparison={scene.comparison} />
        )}
      </div>
      <aside className={styles.right} aria-label={title}>
        {route.setup ? (
          <SetupPanel {...tools} geometry={geometry} picking={places.place} onPick={places.pickFor} />
        ) : adjusting && context ? (
          <AdjustPanel adjusting={adjusting} context={context} element={scene.element} />
        ) : route.study ? (
          <StudyPanel key={route.study} open={open} draft={draft}>
            {Control && <Control {...context} />}
          </StudyPanel>
        ) : route.records ? (
          <RecordsPanel network={network} geometry={geometry} />
        ) : (
          <ModelPanel network={network} query={inspected} shown={scene.ringed} onShow={scene.showIssue} />
        )}
      </aside>
    </main>
  );
}

export function Workspace({ networkId }: { networkId: string }) {
  const query = useQuery(networkQuery(networkId));
  const name = query.data?.name;
  useEffect(() => {
    if (name) document.title = `${name} · Sectora`;
    return () => {
      document.title = "Sectora";
    };
  }, [name]);

  if (hasStatus(query.error, 404)) {
    return (
      <Failed
        title={t("This network is not here")}
        reason={t("It was deleted, or its owner has not shared it with you.")}
      >
        <Button onClick={() => navigate({})}>{t("See all networks")}</Button>
      </Failed>
    );
  }
  return (
    <Loaded query={query} what={t("the network")}>
      {(network) => (
        <InUnits flowUnits={network.flow_units}>
          <Panels network={network} />
        </InUnits>
      )}
    </Loaded>
  );
}
