import { useState } from "react";

/** The offset into a paged list. `settle` steps back when the page has emptied, as after deleting its last row. */
export function usePaging(size: number) {
  const [offset, setOffset] = useState(0);
  const settle = (total: number | undefined) => {
    if (total !== undefined && offset > 0 && offset >= total) setOffset(offset - size);
  };
  return { offset, size, onChange: setOffset, settle };
}
