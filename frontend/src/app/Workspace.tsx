import { useQuery } from "@tanstack/react-query";
import { useEffect, useMemo, useState } from "react";

import { hasStatus } from "@/api/client";
import { inspectionQuery, mapQuery, networkQuery } from "@/api/networks";
import type { HealthIssue, NetworkDetail } from "@/api/types";
import { useComparison } from "@/features/communities/useComparison";
import { DesignDock } from "@/features/design/DesignDock";
import { useDistrictColours } from "@/features/districts/useDistrictColours";
import { buildGeometry, pointsOf } from "@/features/map/geometry";
import { MapPanel } from "@/features/map/MapPanel";
import { devicesOf } from "@/features/map/scene";
import { issueName, ModelPanel } from "@/features/network/ModelPanel";
import { NetworkCard } from "@/features/network/NetworkCard";
import { NetworkDock } from "@/features/network/NetworkDock";
import { DistrictActions } from "@/features/setup/DistrictActions";
import { SetupPanel } from "@/features/setup/SetupPanel";
import { useDraft } from "@/features/setup/useDraft";
import { usePlaces } from "@/features/setup/usePlaces";
import { NewStudy } from "@/features/study/NewStudy";
import { StudyList } from "@/features/study/StudyList";
import { StudyPanel } from "@/features/study/StudyPanel";
import { useOpenStudy } from "@/features/study/useOpenStudy";
import { adjust, navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";
import { Failed, Loaded } from "@/ui/State";

import styles from "./Workspace.module.css";

/** Joins the panels: what is chosen in one of them reaches the others from here, mostly through the address. */
function Panels({ network }: { network: NetworkDetail }) {
  const route = useRoute();
  const map = useQuery(mapQuery(network.id));
  const inspected = useQuery(inspectionQuery(network.id));
  const open = useOpenStudy(route.study, route.design);
  const draft = useDraft(network.id);
  const comparison = useComparison(network.id);
  const [pickedIssue, setIssue] = useState<HealthIssue | null>();
  const [pickedDevice, setDevice] = useState<string>();

  const geometry = useMemo(
    () => map.data && buildGeometry(map.data, network.geographic),
    [map.data, network.geographic],
  );
  const places = usePlaces(draft, geometry, route.setup !== undefined);
  const inspection = inspected.data?.inspection ?? undefined;
  const issue = pickedIssue === undefined ? inspection?.issues.find(({ nodes }) => nodes.length > 0) : pickedIssue;
  const { study, front, original, minimum } = open;
  const onStudy = route.study !== undefined && !route.setup;
  const partition = !onStudy && !places.picking && route.tab === "communities" ? comparison.shown : undefined;
  const design = places.picking || partition ? undefined : open.design;
  const districts = partition?.districts ?? design?.districts;
  const districtColours = useDistrictColours(partition ? network.id : route.study, geometry?.links, districts);
  const district = design?.by_district.find(({ number }) => String(number) === route.district)?.number;
  const device =
    design && geometry && devicesOf(geometry, design).find(({ link }) => link.id === pickedDevice)?.link.id;

  const subject = useMemo(() => {
    const today = inspection && { lowest: inspection.lowest_m, minimum: inspection.min_pressure_m };
    const studied = original && { lowest: original.pressures.lowest_m, minimum };
    return geometry && { geometry, original: studied ?? today, design, districts, districtColours };
  }, [geometry, inspection, original, minimum, design, districts, districtColours]);
  const ringed = route.study || route.setup || partition || !issue ? undefined : issue;
  const issueNodes = ringed?.nodes;
  const spotlight = useMemo(
    () => (geometry ? pointsOf(geometry, issueNodes, device) : []),
    [geometry, issueNodes, device],
  );

  const chooseDistrict = (number: number | undefined) => {
    setDevice(undefined);
    if (design) adjust({ district: number?.toString() });
  };
  const tools = { network, inspection, draft };

  return (
    <main className={styles.workspace}>
      <aside className={styles.left} aria-label="Network and studies">
        <NetworkCard network={network} inspected={inspected.data} current={!route.study && !route.setup} />
        <StudyList networkId={network.id} open={study}>
          <NewStudy network={network} inspection={inspection} />
        </StudyList>
      </aside>
      <div className={styles.centre}>
        <MapPanel
          query={{ data: subject, error: map.error, refetch: map.refetch }}
          schematic={network.schematic}
          inspection={inspection}
          district={district}
          spotlight={spotlight}
          spotlightLabel={ringed && issueName(ringed)}
          marks={places.marks}
          picking={places.picking}
          actions={
            study &&
            front &&
            design &&
            geometry &&
            !!district && <DistrictActions {...{ study, front, design, district, geometry, draft }} />
          }
          onDistrict={chooseDistrict}
          onDevice={(id) => {
            setDevice(id);
            adjust({ tab: "devices", district: undefined });
          }}
        />
        {onStudy ? (
          <DesignDock
            open={open}
            geometry={geometry}
            districts={{ colours: districtColours, chosen: district, onChoose: chooseDistrict }}
            device={device}
            onDevice={setDevice}
          />
        ) : (
          <NetworkDock {...tools} comparison={comparison} />
        )}
      </div>
      <aside className={styles.right} aria-label={route.setup ? "Settings" : route.study ? "Study" : "Model"}>
        {route.setup ? (
          <SetupPanel {...tools} geometry={geometry} picking={places.place} onPick={places.pickFor} />
        ) : route.study ? (
          <StudyPanel key={route.study} open={open} draft={draft} />
        ) : (
          <ModelPanel network={network} query={inspected} shown={ringed} onShow={setIssue} />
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
      <Failed title="This network is not here" reason="It was deleted, or its owner has not shared it with you.">
        <Button onClick={() => navigate({})}>See all networks</Button>
      </Failed>
    );
  }
  return (
    <Loaded query={query} what="the network">
      {(network) => <Panels network={network} />}
    </Loaded>
  );
}
