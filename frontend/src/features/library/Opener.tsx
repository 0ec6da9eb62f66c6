import { useMutation } from "@tanstack/react-query";
import { FileUp } from "lucide-react";
import { type ReactNode, useRef } from "react";

import { ApiError } from "@/api/client";
import { openSample, uploadNetwork } from "@/api/networks";
import { Findings } from "@/features/network/Findings";
import { isRecordFile, startImport } from "@/features/records/importing";
import { t } from "@/lib/i18n";
import { navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";
import { Dialog } from "@/ui/Dialog";
import { FileInput } from "@/ui/FileButton";
import { ErrorNotice } from "@/ui/Notice";
import { Empty, Loading } from "@/ui/State";

import styles from "./Opener.module.css";
import { OpenerContext } from "./openerContext";
import { useFileDrop } from "./useFileDrop";

function Refusal({ error }: { error: Error }) {
  const findings = (error instanceof ApiError && error.problem.findings) || [];
  if (findings.length === 0) return <ErrorNotice error={error} />;
  const problems = findings.filter(({ severity }) => severity === "error").length;
  return (
    <>
      {problems > 1 && (
        <p>{t("Sectora found {problems} problems. Mend them, and open the file again.", { problems })}</p>
      )}
      <Findings findings={findings} />
    </>
  );
}

/** Opens a dropped file, a chosen file or a sample from anywhere on the page, and says why if it cannot. */
export function Opener({ children }: { children: ReactNode }) {
  const input = useRef<HTMLInputElement>(null);
  const opening = useMutation({
    mutationFn: (source: File | { id: string; name: string }) =>
      source instanceof File ? uploadNetwork(source) : openSample(source),
    onSuccess: ({ id }) => navigate({ network: id }),
  });
  const { network } = useRoute();
  const hovering = useFileDrop((file) =>
    network && isRecordFile(file) ? startImport(network, file) : opening.mutate(file),
  );
  const chooseFile = () => input.current?.click();

  return (
    <OpenerContext value={{ chooseFile, chooseSample: opening.mutate }}>
      {children}
      <FileInput ref={input} accept=".inp" onFile={opening.mutate} />
      {(hovering || opening.isPending) && (
        <div className={styles.veil} data-hovering={hovering}>
          <div>
            {hovering ? (
              <Empty icon={FileUp} title={t("Drop the file to open it")} />
            ) : (
              <Loading>{t("Reading {name}…", { name: opening.variables?.name ?? "" })}</Loading>
            )}
          </div>
        </div>
      )}
      {opening.isError && (
        <Dialog wide title={t("{name} could not be opened", { name: opening.variables.name })} onClose={opening.reset}>
          <Refusal error={opening.error} />
          <footer>
            <Button variant="primary" onClick={chooseFile}>
              {t("Choose another file")}
            </Button>
          </footer>
        </Dialog>
      )}
    </OpenerContext>
  );
}
