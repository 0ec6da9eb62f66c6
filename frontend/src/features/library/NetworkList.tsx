import { Waypoints } from "lucide-react";

import { networksQuery } from "@/api/networks";
import type { NetworkSummary } from "@/api/types";
import { NetworkMenu, SharedBadge } from "@/features/network/NetworkMenu";
import { length, moment } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { ListRow } from "@/ui/List";
import { PagedList } from "@/ui/PagedList";
import { Section } from "@/ui/Section";
import { Empty } from "@/ui/State";

function NetworkRow({ network }: { network: NetworkSummary }) {
  const { id, name, counts, created_at } = network;
  const facts = [plural(counts.pipes, "{n} pipe", "{n} pipes"), length(counts.length_m), moment(created_at)];
  return (
    <ListRow to={{ network: id }} title={name} detail={facts.join(" · ")}>
      <SharedBadge network={network} />
      <NetworkMenu network={network} />
    </ListRow>
  );
}

export function NetworkList() {
  const empty = (
    <Empty icon={Waypoints} title={t("No networks yet")}>
      {t("Each one that you open is kept here, with its studies.")}
    </Empty>
  );
  return (
    <Section title={t("Your networks")}>
      <PagedList queryAt={networksQuery} size={7} what={t("your networks")} empty={empty}>
        {({ items }) => items.map((network) => <NetworkRow key={network.id} network={network} />)}
      </PagedList>
    </Section>
  );
}
