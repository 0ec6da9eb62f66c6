import { ChevronLeft, ChevronRight } from "lucide-react";

import { IconButton } from "./Button";
import styles from "./Pager.module.css";

interface Props {
  offset: number;
  size: number;
  total: number;
  onChange: (offset: number) => void;
}

export function Pager({ offset, size, total, onChange }: Props) {
  if (offset === 0 && total <= size) return null;
  return (
    <div className={styles.pager}>
      <small>
        {Math.min(offset + 1, total)}–{Math.min(offset + size, total)} of {total}
      </small>
      <IconButton
        icon={ChevronLeft}
        label="Previous page"
        disabled={offset === 0}
        onClick={() => onChange(offset - size)}
      />
      <IconButton
        icon={ChevronRight}
        label="Next page"
        disabled={offset + size >= total}
        onClick={() => onChange(offset + size)}
      />
    </div>
  );
}
