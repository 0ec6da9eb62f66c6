import { useMutation } from "@tanstack/react-query";
import { CircleUser, KeyRound, LogOut } from "lucide-react";
import { useState } from "react";

import { logOut } from "@/api/account";
import { t } from "@/lib/i18n";
import { navigate } from "@/lib/route";
import { Menu } from "@/ui/Menu";
import { ErrorNotice } from "@/ui/Notice";

import styles from "./Account.module.css";
import { Tokens } from "./Tokens";

export function AccountMenu({ user }: { user: string }) {
  const [showTokens, setShowTokens] = useState(false);
  const logout = useMutation({ mutationFn: logOut, onSuccess: () => navigate({}) });
  return (
    <div className={styles.account}>
      <ErrorNotice error={logout.error} />
      {user}
      <Menu
        label={t("Account")}
        icon={CircleUser}
        actions={[
          { label: t("API tokens"), icon: KeyRound, run: () => setShowTokens(true) },
          { label: t("Log out"), icon: LogOut, run: () => logout.mutate() },
        ]}
      />
      {showTokens && <Tokens onClose={() => setShowTokens(false)} />}
    </div>
  );
}
