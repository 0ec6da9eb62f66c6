import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { coordinateSystemsQuery } from "@/api/handover";
import { changeNetwork } from "@/api/networks";
import type { NetworkSummary } from "@/api/types";
import { t } from "@/lib/i18n";
import { FormDialog } from "@/ui/Dialog";
import { Field } from "@/ui/Form";

import styles from "./NetworkCard.module.css";

/** Names the system that the model's coordinates are in: found by its name or area, or typed as a code. */
export function CoordinatesDialog({ network, onClose }: { network: NetworkSummary; onClose: () => void }) {
  const [text, setText] = useState(network.crs ?? "");
  const [picked, pick] = useState<string>();
  const sought = text.trim();
  const search = useQuery(coordinateSystemsQuery(sought));
  const found = (sought.length > 1 && search.data) || [];
  const crs = picked ?? (found.length === 1 && !search.isPlaceholderData ? found[0]?.code : undefined) ?? sought;
  const naming = useMutation({ mutationFn: () => changeNetwork(network.id, { crs: crs || null }), onSuccess: onClose });
  return (
    <FormDialog
      wide
      title={t("Coordinate system")}
      action={t("Use")}
      status={{ isPending: naming.isPending, error: naming.error ?? search.error }}
      onSubmit={() => naming.mutate()}
      onClose={onClose}
    >
      <p>{t("It places the GIS files and the street map. Leave it empty if the coordinates are local.")}</p>
      <Field
        label={t("Name, area or EPSG code")}
        placeholder={t("For example: ETRS89 UTM 30, or 25830")}
        value={text}
        onChange={(typed) => {
          setText(typed);
          pick(undefined);
          naming.reset();
        }}
      />
      <div className={styles.systems} role="radiogroup" aria-label={t("Systems found")}>
        {found.map(({ code, name, area }) => (
          <label key={code}>
            <input type="radio" name="crs" checked={code === crs} onChange={() => pick(code)} />
            <span>
              {name} · {code}
            </span>
            <small title={area}>{area}</small>
          </label>
        ))}
        {sought.length > 1 && search.data?.length === 0 && <small>{t("No system matches.")}</small>}
      </div>
    </FormDialog>
  );
}
