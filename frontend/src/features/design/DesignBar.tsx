import { useMutation } from "@tanstack/react-query";
import { CornerDownRight, Pencil, Star, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";

import { changeDesign, continueFrom, deleteDesign, ORIGINAL } from "@/api/designs";
import type { FrontDesign, Metrics } from "@/api/types";
import { breaksOf, designName } from "@/features/front/designs";
import { HandOver } from "@/features/handover/HandOver";
import { plural, t } from "@/lib/i18n";
import { adjust, navigate, useRoute } from "@/lib/route";
import { Button, IconButton } from "@/ui/Button";
import { DeleteDialog, RenameDialog } from "@/ui/ManageDialogs";
import { ErrorNotice, Notice } from "@/ui/Notice";

import styles from "./Design.module.css";

function summary({ districts, valves, meters, source_meters = 0, prvs = 0, resized = 0 }: Metrics): string {
  const parts = [
    districts > 0 && plural(districts, "{n} district", "{n} districts"),
    valves > 0 && plural(valves, "{n} valve", "{n} valves"),
    meters > 0 && plural(meters, "{n} meter", "{n} meters"),
    source_meters > 0 && plural(source_meters, "{n} source meter", "{n} source meters"),
    prvs > 0 && plural(prvs, "{n} reducing valve", "{n} reducing valves"),
    resized > 0 && plural(resized, "{n} new pipe", "{n} new pipes"),
  ];
  return parts.filter(Boolean).join(", ") || t("Nothing to buy");
}

interface Props {
  studyId: string;
  design: FrontDesign;
  /** Whether someone saved it, rather than the study finding it. */
  own: boolean;
  /** Set under its name. */
  children: ReactNode;
}

/** The chosen design in brief, and what can be done with it. */
export function DesignBar({ studyId, design, own, children }: Props) {
  const route = useRoute();
  const [dialog, setDialog] = useState<"name" | "delete">();
  const address = { study_id: studyId, design: design.key };
  const star = useMutation({ mutationFn: () => changeDesign(address, { starred: !design.starred }) });
  const next = useMutation({
    mutationFn: () => continueFrom(address),
    onSuccess: ({ id }) => navigate({ network: id }),
  });
  const compare = () =>
    adjust(
      route.with
        ? { with: undefined }
        : { design: design.key, with: `${studyId}.${ORIGINAL}`, tab: "compare", district: undefined },
    );
  const rename = (name: string) => changeDesign(address, { name: name || null });
  const close = () => setDialog(undefined);
  return (
    <footer className={styles.bar}>
      <ErrorNotice error={star.error ?? next.error} />
      <div className={styles.title}>
        <div>
          <h3 title={design.name ?? undefined}>{designName(design)}</h3>
          <small>{summary(design.metrics)}</small>
        </div>
        {design.editable && (
          <>
            <IconButton icon={Star} label={t("Star")} aria-pressed={design.starred} onClick={() => star.mutate()} />
            <IconButton icon={Pencil} label={t("Name the design")} onClick={() => setDialog("name")} />
            {own && <IconButton icon={Trash2} label={t("Delete the design")} onClick={() => setDialog("delete")} />}
          </>
        )}
      </div>
      {design.breaks && <Notice tone="danger">{breaksOf(design)}</Notice>}
      {children}
      <div className={styles.actions}>
        <Button aria-pressed={!!route.with} onClick={compare}>
          {t("Compare")}
        </Button>
        <Button
          onClick={() => navigate({ ...route, design: design.key, adjust: "on", with: undefined, hour: undefined })}
        >
          {t("Adjust")}
        </Button>
        <HandOver studyId={studyId} designKey={design.key} />
      </div>
      <button className={styles.next} disabled={next.isPending} onClick={() => next.mutate()}>
        <CornerDownRight />
        {t("Continue from this design")}
      </button>
      {dialog === "name" && (
        <RenameDialog optional title={t("Name the design")} name={design.name ?? ""} rename={rename} onClose={close} />
      )}
      {dialog === "delete" && (
        <DeleteDialog noun={t("design")} remove={() => deleteDesign(address)} onClose={close}>
          {t("{name} will be deleted.", { name: designName(design) })}
        </DeleteDialog>
      )}
    </footer>
  );
}
