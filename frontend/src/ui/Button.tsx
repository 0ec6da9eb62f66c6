import type { LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";

import styles from "./Button.module.css";

interface Look {
  variant?: "plain" | "primary" | "quiet" | "danger";
  icon?: LucideIcon;
}

export function Button({ variant = "plain", icon: Icon, children, ...rest }: Look & ComponentProps<"button">) {
  return (
    <button type="button" className={styles.button} data-variant={variant} {...rest}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({
  icon: Icon,
  label,
  ...rest
}: { icon: LucideIcon; label: string } & ComponentProps<"button">) {
  return (
    <button type="button" className={styles.icon} aria-label={label} title={label} {...rest}>
      <Icon />
    </button>
  );
}
