import { useQueries } from "@tanstack/react-query";
import { X } from "lucide-react";

import { ORIGINAL } from "@/api/designs";
import { studiesQuery } from "@/api/studies";
import type { FrontDesign } from "@/api/types";
import { designsOf, shortName } from "@/features/front/designs";
import { studyName } from "@/features/study/status";
import { t } from "@/lib/i18n";
import { adjust } from "@/lib/route";
import { IconButton } from "@/ui/Button";
import { Select } from "@/ui/Form";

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
  const designs = open.front ? designsOf(open.front) : [];
  const starredName = (design: FrontDesign) => shortName(design) + (design.starred ? " ★" : "");
  const listed = groups.some(({ studies }) => studies.some(({ id }) => id === studyId));
  return (
    <>
      <select
        aria-label={t("Study to compare with")}
        value={studyId}
        onChange={({ target }) => adjust({ with: target.value })}
      >
        {!listed && <option value={studyId}>{open.study ? studyName(open.study) : "…"}</option>}
        {groups.map(({ network, studies }) => (
          <optgroup key={network.id} label={network.name} hidden={studies.length === 0}>
            {studies.map(({ id, name }) => (
              <option key={id} value={id}>
                {studyName({ name })}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      <Select
        aria-label={t("Design to compare with")}
        options={[[ORIGINAL, t("Original")], ...designs.map((design) => [design.key, starredName(design)] as const)]}
        value={key}
        onChange={(design) => adjust({ with: `${studyId}.${design}` })}
      />
      <IconButton icon={X} label={t("End the comparison")} onClick={() => adjust({ with: undefined })} />
    </>
  );
}
