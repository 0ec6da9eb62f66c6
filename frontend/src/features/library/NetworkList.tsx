import { useQuery } from "@tanstack/react-query";
import { Waypoints } from "lucide-react";

import { networksQuery } from "@/api/networks";
import { NetworkMenu, SharedBadge } from "@/features/network/NetworkMenu";
import { count, length, moment } from "@/lib/format";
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
    <Section title="Your networks">
      <Loaded query={query} what="your networks">
        {({ items, total }) =>
          total === 0 ? (
            <Empty icon={Waypoints} title="No networks yet">
              Each one that you open is kept here, with its studies.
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
                      count(network.counts.pipes, "pipe"),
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
