import type { Front, FrontDesign } from "@/api/types";
import { t } from "@/lib/i18n";

/** The study's own designs, then those that people have saved. */
export const designsOf = ({ designs, own }: Front) => [...designs, ...own];

/** "d3", with the name that it was given. */
export const shortName = ({ id, name }: Pick<FrontDesign, "id" | "name">) => (name ? `${id} · ${name}` : id);

export const designName = (design: Pick<FrontDesign, "id" | "name">) => t("Design {id}", { id: shortName(design) });
