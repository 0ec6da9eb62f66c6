import { useQuery } from "@tanstack/react-query";
import { useEffect, useMemo, useState } from "react";

import { hasStatus } from "@/api/client";
import { inspectionQuery, mapQuery, networkQuery } from "@/api/networks";
import type { HealthIssue, NetworkDetail } from "@/api/types";
import { Dock } from "@/features/design/Dock";
import { useDistrictColours } from "@/features/districts/useDistrictColours";
import { buildGeometry, pointsOf } from "@/features/map/geometry";
import { MapPanel } from "@/features/map/MapPanel";
import { ModelPanel } from "@/features/network/ModelPanel";
import { NetworkCard } from "@/features/network/NetworkCard";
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
  const [issue, setIssue] = useState<HealthIssue>();
  const [pickedDevice, setDevice] = useState<string>();

  const geometry = useMemo(
    () => map.data && buildGeometry(map.data, network.geographic),
    [map.data, network.geographic],
  );
  const inspection = inspected.data?.inspection ?? undefined;
  const { design, original, minimum } = open;
  const districtColours = useDistrictColours(route.study, geometry?.links, design?.districts);
  const district = design?.by_district.find(({ number }) => String(number) === route.district)?.number;
  const device = design && [...design.closed, ...design.meters].find((id) => id === pickedDevice);

  const subject = useMemo(() => {
    const today = inspection && { lowest: inspection.lowest_m, minimum: inspection.min_pressure_m };
    const studied = original && { lowest: original.pressures.lowest_m, minimum };
    return geometry && { geometry, original: studied ?? today, design, districtColours };
  }, [geometry, inspection, original, minimum, design, districtColours]);
  const issueNodes = route.study ? undefined : issue?.nodes;
  const spotlight = useMemo(
    () => (geometry ? pointsOf(geometry, issueNodes, device) : []),
    [geometry, issueNodes, device],
  );

  const chooseDistrict = (number: number | undefined) => {
    setDevice(undefined);
    adjust({ district: number?.toString() });
  };

  return (
    <main className={styles.workspace}>
      <aside className={styles.left} aria-label="Network and studies">
        <NetworkCard network={network} inspected={inspected.data} current={!route.study} />
        <StudyList networkId={network.id} open={open.study}>
          <NewStudy network={network} inspection={inspection} basis={open.study} />
        </StudyList>
      </aside>
      <div className={styles.centre}>
        <MapPanel
          query={{ data: subject, error: map.error, refetch: map.refetch }}
          schematic={network.schematic}
          inspection={inspection}
          district={district}
          spotlight={spotlight}
          onDistrict={chooseDistrict}
          onDevice={(id) => {
            setDevice(id);
            adjust({ tab: "devices", district: undefined });
          }}
        />
        {route.study && (
          <Dock
            open={open}
            geometry={geometry}
            districts={{ colours: districtColours, chosen: district, onChoose: chooseDistrict }}
            device={device}
            onDevice={setDevice}
          />
        )}
      </div>
      <aside className={styles.right} aria-label={route.study ? "Study" : "Model"}>
        {route.study ? (
          <StudyPanel key={route.study} open={open} />
        ) : (
          <ModelPanel network={network} query={inspected} shown={issue} onShow={setIssue} />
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
