import { useMutation } from "@tanstack/react-query";
import { FileUp, Globe, Lock, Pencil, Trash, Users } from "lucide-react";
import { useState } from "react";

import { changeNetwork, deleteNetwork } from "@/api/networks";
import type { NetworkSummary } from "@/api/types";
import { startImport } from "@/features/records/importing";
import { t } from "@/lib/i18n";
import { navigate, useRoute } from "@/lib/route";
import { FormDialog } from "@/ui/Dialog";
import { DeleteDialog, RenameDialog } from "@/ui/ManageDialogs";
import { Menu } from "@/ui/Menu";
import { Badge } from "@/ui/Notice";

import { CoordinatesDialog } from "./CoordinatesDialog";

export function SharedBadge({ network: { shared, editable, owner } }: { network: NetworkSummary }) {
  return (
    shared && <Badge tone="info">{editable || owner === null ? t("Shared") : t("Shared by {owner}", { owner })}</Badge>
  );
}

function ShareDialog({ network: { id, name, shared }, onClose }: { network: NetworkSummary; onClose: () => void }) {
  const sharing = useMutation({ mutationFn: () => changeNetwork(id, { shared: !shared }), onSuccess: onClose });
  return (
    <FormDialog
      title={shared ? t("Stop sharing this network?") : t("Share this network with the team?")}
      action={shared ? t("Stop sharing") : t("Share")}
      status={sharing}
      onSubmit={() => sharing.mutate()}
      onClose={onClose}
    >
      <p>
        {shared
          ? t("Only you will see {name} and its studies.", { name })
          : t("Everyone with an account here will be able to see {name}, study it and download it.", { name })}
      </p>
    </FormDialog>
  );
}

export function NetworkMenu({ network }: { network: NetworkSummary }) {
  const route = useRoute();
  const [dialog, setDialog] = useState<"rename" | "coordinates" | "share" | "delete">();
  const close = () => setDialog(undefined);
  const { id, name, shared } = network;
  if (!network.editable) return null;

  const rename = (name: string) => changeNetwork(id, { name });
  const remove = async () => {
    await deleteNetwork(id);
    if (route.network === id) navigate({});
  };
  const share = {
    label: shared ? t("Stop sharing") : t("Share with the team"),
    icon: shared ? Lock : Users,
    run: () => setDialog("share"),
  };
  return (
    <>
      <Menu
        label={t("Actions for {name}", { name })}
        actions={[
          { label: t("Rename"), icon: Pencil, run: () => setDialog("rename") },
          { label: t("Coordinate system"), icon: Globe, run: () => setDialog("coordinates") },
          { label: t("Import records"), icon: FileUp, run: () => startImport(id) },
          ...(network.owner === null ? [] : [share]),
          { label: t("Delete"), icon: Trash, run: () => setDialog("delete") },
        ]}
      />
      {dialog === "rename" && <RenameDialog title={t("Rename network")} name={name} rename={rename} onClose={close} />}
      {dialog === "coordinates" && <CoordinatesDialog network={network} onClose={close} />}
      {dialog === "share" && <ShareDialog network={network} onClose={close} />}
      {dialog === "delete" && (
        <DeleteDialog noun={t("network")} remove={remove} onClose={close}>
          {t("{name} will be deleted, with all of its studies.", { name })}
        </DeleteDialog>
      )}
    </>
  );
}
