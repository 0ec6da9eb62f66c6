import { useQuery } from "@tanstack/react-query";
import { Waypoints } from "lucide-react";

import { networksQuery } from "@/api/networks";
import { NetworkMenu, SharedBadge } from "@/features/network/NetworkMenu";
import { length, moment } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { List, ListRow } from "@/ui/List";
import { Pager } from "@/ui/Pager";
import { Section } from "@/ui/Section";
import { Empty, Loaded } from "@/ui/State";
import { usePaging } from "@/ui/usePaging";

export function NetworkList() {
  const { settle, ...paging } = usePaging(7);
  const query = useQuery(networksQuery(paging.offset, paging.size));
  settle(query.data?.total);
  return (
    <Section title={t("Your networks")}>
      <Loaded query={query} what={t("your networks")}>
        {({ items, total }) =>
          total === 0 ? (
            <Empty icon={Waypoints} title={t("No networks yet")}>
              {t("Each one that you open is kept here, with its studies.")}
            </Empty>
          ) : (
            <>
              <List>
                {items.map((network) => (
                  <ListRow
                    key={network.id}
                    to={{ network: network.id }}
                    title={network.name}
                    detail={[
                      plural(network.counts.pipes, "{n} pipe", "{n} pipes"),
                      length(network.counts.length_m),
                      moment(network.created_at),
                    ].join(" · ")}
                  >
                    <SharedBadge network={network} />
                    <NetworkMenu network={network} />
                  </ListRow>
                ))}
              </List>
              <Pager {...paging} total={total} />
            </>
          )
        }
      </Loaded>
    </Section>
  );
}
