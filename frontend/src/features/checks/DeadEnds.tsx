import { CircleSlash } from "lucide-react";
import { useMemo, useState } from "react";

import type { DeadEnd } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { districtColumn } from "@/features/stress/columns";
import { Summary } from "@/features/stress/parts";
import { t } from "@/lib/i18n";
import { Empty } from "@/ui/State";
import { amountColumn, type Column, Table } from "@/ui/Table";

const keyOf = ({ link, node }: DeadEnd) => `${link} ${node}`;

/** Both sides of each valve that the design closes, the longest first. */
export function DeadEnds(context: DesignContext) {
  const ends = context.design.dead_ends;
  const [chosen, choose] = useState<string>();
  useOverlay(
    useMemo(() => {
      const end = ends?.find((one) => keyOf(one) === chosen);
      return end && { rings: { label: t("Dead end"), links: [end.link] } };
    }, [ends, chosen]),
  );
  if (!ends?.length) return <Empty icon={CircleSlash} title={t("This design leaves no new dead end")} />;

  const columns: Column<DeadEnd>[] = [
    { title: t("Closed link"), text: true, value: ({ link }) => link },
    { title: t("On the side of"), text: true, value: ({ node }) => node },
    ...districtColumn<DeadEnd>(context, ({ district }) => district),
    amountColumn("length", { title: t("Length"), value: ({ length_m }) => length_m }),
  ];
  return (
    <>
      <Summary
        finding={t(
          "Water stands on both sides of a closed valve. The length is from the middle of its pipe to the first branch.",
        )}
      />
      <Table
        label={t("New dead ends")}
        columns={columns}
        rows={ends.toSorted((a, b) => b.length_m - a.length_m)}
        keyOf={keyOf}
        chosen={chosen}
        onChoose={choose}
      />
    </>
  );
}
