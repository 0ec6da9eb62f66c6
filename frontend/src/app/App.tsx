import { useQuery } from "@tanstack/react-query";

import { sessionQuery } from "@/api/account";
import { Login } from "@/features/account/Login";
import { Home } from "@/features/library/Home";
import { Opener } from "@/features/library/Opener";
import { t } from "@/lib/i18n";
import { useRoute } from "@/lib/route";
import { Boundary } from "@/ui/Boundary";
import { Loaded } from "@/ui/State";

import styles from "./App.module.css";
import { TopBar } from "./TopBar";
import { Workspace } from "./Workspace";

export function App() {
  const session = useQuery(sessionQuery);
  const { network } = useRoute();
  return (
    <div className={styles.app}>
      <Loaded query={session} what="Sectora">
        {({ login_required, user }) =>
          login_required && user === null ? (
            <Login />
          ) : (
            <Opener>
              <TopBar user={user} inWorkspace={network !== undefined} />
              <Boundary key={network} what={t("this page")}>
                {network ? <Workspace networkId={network} /> : <Home />}
              </Boundary>
            </Opener>
          )
        }
      </Loaded>
    </div>
  );
}
