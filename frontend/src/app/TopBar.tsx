import { useQuery } from "@tanstack/react-query";
import { FolderOpen, LayoutGrid } from "lucide-react";

import { healthQuery } from "@/api/system";
import { AccountMenu } from "@/features/account/AccountMenu";
import { useOpener } from "@/features/library/openerContext";
import { t } from "@/lib/i18n";
import { LocaleSwitch } from "@/lib/Locale";
import { told } from "@/lib/messages";
import { Button } from "@/ui/Button";
import { Link } from "@/ui/Link";
import logo from "@/ui/logo.svg";
import { Badge } from "@/ui/Notice";

import styles from "./App.module.css";

export function TopBar({ user, inWorkspace }: { user: string | null; inWorkspace: boolean }) {
  const { chooseFile } = useOpener();
  const health = useQuery(healthQuery);
  return (
    <header className={styles.top}>
      <Link to={{}} className={styles.brand}>
        <img src={logo} alt="" width={22} height={22} />
        Sectora
      </Link>
      {inWorkspace && (
        <Link to={{}} className={styles.back}>
          <LayoutGrid />
          {t("All networks")}
        </Link>
      )}
      <div className={styles.health} role="status">
        {health.error ? (
          <Badge tone="danger">{health.error.message}</Badge>
        ) : (
          health.data?.status === "degraded" && <Badge tone="warning">{told(health.data.detail, health.data)}</Badge>
        )}
      </div>
      {inWorkspace && (
        <Button variant="quiet" icon={FolderOpen} onClick={chooseFile}>
          {t("Open a file")}
        </Button>
      )}
      <LocaleSwitch />
      {user !== null && <AccountMenu user={user} />}
    </header>
  );
}
