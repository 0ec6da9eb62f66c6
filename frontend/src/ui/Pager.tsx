import { ChevronLeft, ChevronRight } from "lucide-react";

import { t } from "@/lib/i18n";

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
        {t("{first}–{last} of {total}", {
          first: Math.min(offset + 1, total),
          last: Math.min(offset + size, total),
          total,
        })}
      </small>
      <IconButton
        icon={ChevronLeft}
        label={t("Previous page")}
        disabled={offset === 0}
        onClick={() => onChange(offset - size)}
      />
      <IconButton
        icon={ChevronRight}
        label={t("Next page")}
        disabled={offset + size >= total}
        onClick={() => onChange(offset + size)}
      />
    </div>
  );
}
