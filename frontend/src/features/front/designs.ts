import type { Front, FrontDesign } from "@/api/types";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";

/** The study's own designs, then those that people have saved. */
export const designsOf = ({ designs, own }: Front) => [...designs, ...own];

/** The design that the server suggests. */
export const suggestedOf = ({ designs, suggested }: Front) => designs.find(({ id }) => id === suggested);

type Named = Pick<FrontDesign, "id" | "name" | "breaks">;

/** "d3", and a warning sign if it breaks a safeguard. */
export const markedId = ({ id, breaks }: Omit<Named, "name">) => (breaks ? `⚠\u00a0${id}` : id);

/** The same, with the name that it was given. */
export const shortName = (design: Named) => (design.name ? `${markedId(design)} · ${design.name}` : markedId(design));

export const designName = (design: Named) => t("Design {id}", { id: shortName(design) });

/** What a design breaks of the safeguards that had to give way; empty if nothing. */
export function breaksOf({ breaks, messages }: Pick<FrontDesign, "breaks" | "messages">): string {
  return breaks ? `${t("This design breaks a safeguard.")} ${told(breaks, { messages })}` : "";
}
