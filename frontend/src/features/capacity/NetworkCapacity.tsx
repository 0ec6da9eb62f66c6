import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { capacityQuery } from "@/api/tools";
import { SettingsBar, type ToolProps } from "@/features/setup/SettingsBar";
import { t } from "@/lib/i18n";
import { Loaded } from "@/ui/State";

import { SetpointChart } from "./SetpointChart";

/** The setpoint curve and maximum flow of the network as it is. */
export function NetworkCapacity(props: ToolProps) {
  const { min_pressure, hours } = props.draft.settings;
  const [asked, ask] = useState({ min_pressure, hours });
  const query = useQuery(capacityQuery(props.network.id, asked));
  return (
    <>
      <SettingsBar
        {...props}
        names={["min_pressure", "hours"]}
        others={[]}
        action={t("Calculate")}
        onSubmit={() => ask({ min_pressure, hours })}
      />
      <Loaded query={query} what={t("the capacity")}>
        {({ setpoint, flow_lps, min_pressure_m }) => (
          <SetpointChart original={{ setpoint, flow: flow_lps }} minimum={min_pressure_m} />
        )}
      </Loaded>
    </>
  );
}
