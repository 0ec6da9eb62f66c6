import { Ellipsis, type LucideIcon } from "lucide-react";
import { useId, useRef } from "react";

import { IconButton } from "./Button";
import styles from "./Menu.module.css";

export interface Action {
  label: string;
  icon: LucideIcon;
  run: () => void;
}

/** A few actions behind one button. The browser's popover closes it on Escape or on a click elsewhere. */
export function Menu({
  label,
  icon = Ellipsis,
  actions,
}: {
  label: string;
  icon?: LucideIcon;
  actions: readonly Action[];
}) {
  const id = useId();
  const popover = useRef<HTMLDivElement>(null);
  const placeBy = (button: DOMRect) => {
    const upwards = button.bottom > innerHeight * 0.75;
    const [top, bottom] = upwards ? ["auto", `${innerHeight - button.top}px`] : [`${button.bottom}px`, "auto"];
    popover.current?.style.setProperty("inset", `${top} ${innerWidth - button.right}px ${bottom} auto`);
  };
  return (
    <>
      <IconButton
        icon={icon}
        label={label}
        popoverTarget={id}
        onClick={(event) => placeBy(event.currentTarget.getBoundingClientRect())}
      />
      <div id={id} ref={popover} popover="auto" className={styles.menu}>
        {actions.map(({ label, icon: Icon, run }) => (
          <button
            key={label}
            onClick={() => {
              popover.current?.hidePopover();
              run();
            }}
          >
            <Icon />
            {label}
          </button>
        ))}
      </div>
    </>
  );
}
