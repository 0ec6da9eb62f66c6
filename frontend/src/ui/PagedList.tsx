import { useQuery, type UseQueryOptions } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";

import { t } from "@/lib/i18n";

import { IconButton } from "./Button";
import { List } from "./List";
import styles from "./List.module.css";
import { Loaded } from "./State";

interface Props<Page, Key extends unknown[]> {
  queryAt: (offset: number, size: number) => UseQueryOptions<Page, Error, Page, Key>;
  size: number;
  /** Completes "Loading …". */
  what: string;
  empty: ReactNode;
  children: (page: Page) => ReactNode;
}

/** A list that the server gives one page at a time. */
export function PagedList<Page extends { total: number }, Key extends unknown[]>(props: Props<Page, Key>) {
  const { queryAt, size, what, empty, children } = props;
  const [offset, setOffset] = useState(0);
  const query = useQuery(queryAt(offset, size));
  const total = query.data?.total ?? Infinity;
  // Step back when the page has emptied, as after deleting its last row.
  if (offset > 0 && offset >= total) setOffset(offset - size);
  if (total === 0) return empty;
  const last = Math.min(offset + size, total);
  const turn = (pages: number) => () => setOffset(offset + pages * size);
  return (
    <>
      <Loaded query={query} what={what}>
        {(page) => <List>{children(page)}</List>}
      </Loaded>
      {query.data && total > size && (
        <div className={styles.pager}>
          <small>{t("{first}–{last} of {total}", { first: offset + 1, last, total })}</small>
          <IconButton icon={ChevronLeft} label={t("Previous page")} disabled={offset === 0} onClick={turn(-1)} />
          <IconButton icon={ChevronRight} label={t("Next page")} disabled={last === total} onClick={turn(1)} />
        </div>
      )}
    </>
  );
}
