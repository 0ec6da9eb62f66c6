import { useQuery } from "@tanstack/react-query";
import { Map as MapIcon } from "lucide-react";
import { useState } from "react";

import { basemapQuery } from "@/api/designs";
import type { NetworkSummary } from "@/api/types";
import { t } from "@/lib/i18n";
import { adjust, useRoute } from "@/lib/route";
import { IconButton } from "@/ui/Button";
import { Dialog } from "@/ui/Dialog";

/** Switches the street map on and off, or says what it still needs. */
export function StreetsButton({ network }: { network: NetworkSummary }) {
  const { streets } = useRoute();
  const basemap = useQuery(basemapQuery);
  const [explaining, setExplaining] = useState(false);
  const ready = !!basemap.data && !!network.crs;
  return (
    <>
      <IconButton
        icon={MapIcon}
        label={t("Street map")}
        aria-pressed={ready && !!streets}
        disabled={basemap.isPending}
        onClick={() => (ready ? adjust({ streets: streets ? undefined : "on" }) : setExplaining(true))}
      />
      {explaining && (
        <Dialog title={t("Street map")} onClose={() => setExplaining(false)}>
          {!network.crs && (
            <p>{t("Name the model’s coordinate system first, in the menu beside the network’s name.")}</p>
          )}
          {!basemap.data && (
            <p>{t("This server has no source of map tiles. Whoever runs it can name one in SECTORA_TILE_URL.")}</p>
          )}
        </Dialog>
      )}
    </>
  );
}
