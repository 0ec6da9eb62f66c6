import { useQueries } from "@tanstack/react-query";
import { X } from "lucide-react";

import { ORIGINAL } from "@/api/designs";
import { studiesQuery } from "@/api/studies";
import { designsOf, shortName } from "@/features/front/designs";
import { t } from "@/lib/i18n";
import { adjust } from "@/lib/route";
import { told } from "@/lib/serverText";
import { IconButton } from "@/ui/Button";

import type { Rival } from "./useRival";

/** The most that the API lists at once. */
const STUDIES = 100;

/** The head of the second map: which study, and which of its designs. */
export function RivalChooser({ rival: { studyId, key, open, family } }: { rival: Rival }) {
  const lists = useQueries({ queries: family.map(({ id }) => studiesQuery(id, 0, STUDIES)) });
  const groups = family.map((network, at) => ({
    network,
    studies: lists[at]?.data?.items.filter(({ revision }) => revision > 0) ?? [],
  }));
  const listed = groups.some(({ studies }) => studies.some(({ id }) => id === studyId));
  return (
    <>
      <select
        aria-label={t("Study to compare with")}
        value={studyId}
        onChange={({ target }) => adjust({ with: target.value })}
      >
        {!listed && <option value={studyId}>{told(open.study?.name ?? "…")}</option>}
        {groups.map(({ network, studies }) => (
          <optgroup key={network.id} label={network.name} hidden={studies.length === 0}>
            {studies.map(({ id, name }) => (
              <option key={id} value={id}>
                {told(name)}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      <select
        aria-label={t("Design to compare with")}
        value={key}
        onChange={({ target }) => adjust({ with: `${studyId}.${target.value}` })}
      >
        <option value={ORIGINAL}>{t("Original")}</option>
        {open.front &&
          designsOf(open.front).map((design) => (
            <option key={design.key} value={design.key}>
              {shortName(design) + (design.starred ? " ★" : "")}
            </option>
          ))}
      </select>
      <IconButton icon={X} label={t("End the comparison")} onClick={() => adjust({ with: undefined })} />
    </>
  );
}
