import { useMutation } from "@tanstack/react-query";
import { Database, Download, FileSpreadsheet, FileText, FolderDown, Map as MapIcon } from "lucide-react";
import { useState } from "react";

import { downloadDesign, type ExportFormat } from "@/api/handover";
import { t } from "@/lib/i18n";
import { useUnitChoice } from "@/lib/unitChoice";
import { Button } from "@/ui/Button";
import { Dialog } from "@/ui/Dialog";
import { Menu } from "@/ui/Menu";
import { ErrorNotice } from "@/ui/Notice";
import { Spinner } from "@/ui/State";

import styles from "./HandOver.module.css";
import { VersionCheck } from "./VersionCheck";

const FORMATS = [
  { format: "html", label: t("Report to print (.html)"), icon: FileText },
  { format: "xlsx", label: t("Workbook (.xlsx)"), icon: FileSpreadsheet },
  { format: "geojson", label: t("GIS layers (.geojson)"), icon: MapIcon },
  { format: "gpkg", label: t("GeoPackage (.gpkg)"), icon: Database },
] as const;

/** The chosen design's files, in the page's language and units. */
export function HandOver({ studyId, designKey }: { studyId: string; designKey: string }) {
  const { choice } = useUnitChoice();
  const [taken, setTaken] = useState<string>();
  const download = useMutation({
    mutationFn: async (format: ExportFormat) => {
      await downloadDesign(studyId, designKey, format, choice);
      if (format === "inp") setTaken(designKey);
    },
  });
  return (
    <>
      <div className={styles.handOver}>
        <Button variant="primary" icon={Download} disabled={download.isPending} onClick={() => download.mutate("inp")}>
          {t("Download .inp")}
        </Button>
        <span role="status" aria-label={t("Preparing the file")} hidden={!download.isPending}>
          <Spinner />
        </span>
        <Menu
          label={t("Hand over: report, workbook and GIS files")}
          icon={FolderDown}
          actions={FORMATS.map(({ format, ...action }) => ({ ...action, run: () => download.mutate(format) }))}
        />
        {download.isError && (
          <Dialog title={t("The file could not be made")} onClose={download.reset}>
            <ErrorNotice error={download.error} />
          </Dialog>
        )}
      </div>
      {taken === designKey && <VersionCheck key={designKey} studyId={studyId} designKey={designKey} />}
    </>
  );
}
