import { useQuery } from "@tanstack/react-query";
import { MousePointerClick } from "lucide-react";
import { useMemo, useState } from "react";

import { fireQuery } from "@/api/stress";
import type { Fire, FireParameters, FireReport } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { USUAL_FIRE } from "@/features/setup/forms";
import { ACCENT, DANGER } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Button, IconButton } from "@/ui/Button";
import { DockTools } from "@/ui/Dock";
import { amountColumn, type Column, Table } from "@/ui/Table";

import { addressOf, districtColumn, pressureColumn, untested } from "./columns";
import { AmountSetting, Flagged, Setting, Summary, Tested } from "./parts";

const newlyFails = ({ before, after }: Fire) => before.passes && !after.passes;

function outcome({ before, after }: Fire) {
  if (after.passes) return before.passes ? t("Passes") : t("Now passes");
  return before.passes ? t("Now fails") : t("Failed already");
}

type FiresProps = DesignContext & { report: FireReport; isSample: boolean };

function Fires({ report: { fires, untested: left }, isSample, ...context }: FiresProps) {
  const [chosen, choose] = useState<string>();
  useOverlay(
    useMemo(() => {
      const where = (passes: boolean) =>
        fires.filter(({ after }) => after.passes === passes).map(({ junction }) => junction);
      return {
        marks: [
          { label: t("Fire flow passes"), colour: ACCENT, pixels: 9, nodes: where(true) },
          { label: t("Fire flow fails"), colour: DANGER, pixels: 13, nodes: where(false) },
        ],
        rings: chosen === undefined ? undefined : { nodes: [chosen] },
      };
    }, [fires, chosen]),
  );
  const columns: Column<Fire>[] = [
    { title: t("Junction"), text: true, value: ({ junction }) => junction },
    ...districtColumn<Fire>(context, ({ district }) => district),
    {
      title: t("Outcome"),
      text: true,
      value: outcome,
      show: (fire) => <Flagged when={newlyFails(fire)}>{outcome(fire)}</Flagged>,
    },
    pressureColumn(t("Residual before"), ({ before }) => before.residual_m),
    pressureColumn(t("Residual after"), ({ after }) => after.residual_m),
    amountColumn("flow", { title: t("Available before"), value: ({ before }) => before.available_lps }),
    amountColumn("flow", { title: t("Available after"), value: ({ after }) => after.available_lps }),
  ];
  const passing = (side: "before" | "after") => fires.filter((fire) => fire[side].passes).length;
  return (
    <>
      <Summary
        finding={t("Fires that pass at the peak of demand: {after} of {all}, against {before} in the original.", {
          after: passing("after"),
          all: fires.length,
          before: passing("before"),
        })}
        caveats={[
          isSample &&
            fires.some(newlyFails) &&
            t("A sample may include junctions that the checklist does not count as hydrants."),
          untested(left),
        ]}
      />
      <Table
        label={t("Fire flow")}
        columns={columns}
        rows={fires}
        keyOf={({ junction }) => junction}
        chosen={chosen}
        onChoose={choose}
      />
    </>
  );
}

/** A fire at each of some junctions: sampled, typed, or picked on the map. */
export function FireFlow(context: DesignContext) {
  const { fire_flow, fire_pressure } = context.front.parameters;
  const ownFlow = Number(fire_flow ?? 0) || USUAL_FIRE.flow_lps;
  const [flow, setFlow] = useState<number | null>(ownFlow);
  const [residual, setResidual] = useState<number | null>(Number(fire_pressure ?? USUAL_FIRE.residual_m));
  const [places, setPlaces] = useState<{ text: string; ids: string[] }>({ text: "", ids: [] });
  const [isPicking, setPicking] = useState(false);
  const parameters = useMemo(
    () => ({
      // Left as it is, the flow is the study's own at each junction.
      flow_lps: flow === ownFlow ? null : flow,
      residual_m: residual,
      junctions: places.ids,
    }),
    [flow, ownFlow, residual, places],
  );
  const [asked, ask] = useState<FireParameters>(parameters);
  const query = useQuery(fireQuery(addressOf(context), asked));
  useOverlay(
    useMemo(() => {
      if (!isPicking) return undefined;
      const onChange = (ids: string[]) => setPlaces({ text: ids.join(", "), ids });
      const onDone = () => {
        setPicking(false);
        ask(parameters);
      };
      return {
        picking: { title: t("Fires"), elements: "nodes" as const, ids: parameters.junctions, onChange, onDone },
      };
    }, [isPicking, parameters]),
  );
  const type = (text: string) => setPlaces({ text, ids: text.split(",").flatMap((id) => id.trim() || []) });
  return (
    <>
      <DockTools onSubmit={() => ask(parameters)}>
        <AmountSetting
          label={titled(t("Flow"), "flow")}
          required
          unit={unit("flow")}
          min={0.1}
          max={2000}
          value={flow}
          onChange={setFlow}
        />
        <AmountSetting
          label={titled(t("Residual"), "pressure")}
          required
          unit={unit("pressure")}
          min={0}
          max={1000}
          value={residual}
          onChange={setResidual}
        />
        <Setting label={t("At|place")}>
          <input
            type="text"
            title={t("Junction ids, with commas between them")}
            placeholder={t("A sample")}
            value={places.text}
            onChange={({ target }) => type(target.value)}
          />
        </Setting>
        <IconButton
          icon={MousePointerClick}
          label={t("Pick junctions on the map")}
          aria-pressed={isPicking}
          onClick={() => setPicking(!isPicking)}
        />
        <Button type="submit">{t("Test")}</Button>
      </DockTools>
      <Tested query={query}>
        {(report) => <Fires {...context} report={report} isSample={!asked.junctions?.length} />}
      </Tested>
    </>
  );
}
