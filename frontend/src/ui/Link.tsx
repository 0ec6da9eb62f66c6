import type { ComponentProps } from "react";

import { hrefOf, navigate, type Route } from "@/lib/route";

/** A real link, which can open in a new tab, but is followed without a reload. */
export function Link({ to, ...rest }: { to: Route } & Omit<ComponentProps<"a">, "href" | "onClick">) {
  return (
    <a
      href={hrefOf(to)}
      onClick={(event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
        event.preventDefault();
        navigate(to);
      }}
      {...rest}
    />
  );
}
