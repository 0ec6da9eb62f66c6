import { useMutation } from "@tanstack/react-query";
import { Lock, Pencil, Trash, Users } from "lucide-react";
import { useState } from "react";

import { changeNetwork, deleteNetwork } from "@/api/networks";
import type { NetworkSummary } from "@/api/types";
import { navigate, useRoute } from "@/lib/route";
import { FormDialog } from "@/ui/Dialog";
import { DeleteDialog, RenameDialog } from "@/ui/ManageDialogs";
import { Menu } from "@/ui/Menu";
import { Badge } from "@/ui/Notice";

export function SharedBadge({ network: { shared, editable, owner } }: { network: NetworkSummary }) {
  return shared && <Badge tone="info">{editable || owner === null ? "Shared" : `Shared by ${owner}`}</Badge>;
}

function ShareDialog({ network: { id, name, shared }, onClose }: { network: NetworkSummary; onClose: () => void }) {
  const sharing = useMutation({ mutationFn: () => changeNetwork(id, { shared: !shared }), onSuccess: onClose });
  return (
    <FormDialog
      title={shared ? "Stop sharing this network?" : "Share this network with the team?"}
      action={shared ? "Stop sharing" : "Share"}
      status={sharing}
      onSubmit={() => sharing.mutate()}
      onClose={onClose}
    >
      <p>
        {shared
          ? `Only you will see ${name} and its studies.`
          : `Everyone with an account here will be able to see ${name}, study it and download it.`}
      </p>
    </FormDialog>
  );
}

export function NetworkMenu({ network }: { network: NetworkSummary }) {
  const route = useRoute();
  const [dialog, setDialog] = useState<"rename" | "share" | "delete">();
  const close = () => setDialog(undefined);
  const { id, name, shared } = network;
  if (!network.editable) return null;

  const remove = async () => {
    await deleteNetwork(id);
    if (route.network === id) navigate({});
  };
  const share = {
    label: shared ? "Stop sharing" : "Share with the team",
    icon: shared ? Lock : Users,
    run: () => setDialog("share"),
  };
  return (
    <>
      <Menu
        label={`Actions for ${name}`}
        actions={[
          { label: "Rename", icon: Pencil, run: () => setDialog("rename") },
          ...(network.owner === null ? [] : [share]),
          { label: "Delete", icon: Trash, run: () => setDialog("delete") },
        ]}
      />
      {dialog === "rename" && (
        <RenameDialog noun="network" name={name} rename={(name) => changeNetwork(id, { name })} onClose={close} />
      )}
      {dialog === "share" && <ShareDialog network={network} onClose={close} />}
      {dialog === "delete" && (
        <DeleteDialog noun="network" remove={remove} onClose={close}>
          {name} will be deleted, with all of its studies.
        </DeleteDialog>
      )}
    </>
  );
}
