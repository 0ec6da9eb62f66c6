import { useMutation, useQuery } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import { useState } from "react";

import { createToken, revokeToken, tokensQuery } from "@/api/account";
import { moment } from "@/lib/format";
import { t } from "@/lib/i18n";
import { Button } from "@/ui/Button";
import { Dialog } from "@/ui/Dialog";
import { Field, Form } from "@/ui/Form";
import { ErrorNotice, Notice } from "@/ui/Notice";
import { Empty, Loaded } from "@/ui/State";

import styles from "./Account.module.css";

const HEADER = "Authorization: Bearer TOKEN";

export function Tokens({ onClose }: { onClose: () => void }) {
  const [name, setName] = useState("");
  const [doomed, setDoomed] = useState<string>();
  const tokens = useQuery(tokensQuery);
  const creation = useMutation({ mutationFn: createToken, onSuccess: () => setName(""), gcTime: 0 });
  const revocation = useMutation({ mutationFn: revokeToken, onSuccess: creation.reset });
  return (
    <Dialog wide title={t("API tokens")} onClose={onClose}>
      <p>
        {t("A token lets a script act as you. Send it as")} <code>{HEADER}</code>.
      </p>
      <Form onSubmit={() => creation.mutate(name)}>
        <div className={styles.create}>
          <Field label={t("What it is for")} required value={name} onChange={setName} />
          <Button type="submit" variant="primary" disabled={creation.isPending}>
            {t("Create token")}
          </Button>
        </div>
      </Form>
      <ErrorNotice error={creation.error ?? revocation.error} />
      {creation.data && (
        <Notice tone="good">
          {t("Copy this token now. It will not be shown again.")}
          <output className={styles.secret} aria-label={t("New token")}>
            <code>{creation.data.secret}</code>
          </output>
        </Notice>
      )}
      <Loaded query={tokens} what={t("your tokens")}>
        {(all) =>
          all.length === 0 ? (
            <Empty icon={KeyRound} title={t("No tokens")} />
          ) : (
            <ul className={styles.tokens}>
              {all.map(({ id, name, created_at }) => (
                <li key={id}>
                  <span>{name}</span>
                  <small>{moment(created_at)}</small>
                  <Button
                    variant={id === doomed ? "danger" : "plain"}
                    onClick={() => (id === doomed ? revocation.mutate(id) : setDoomed(id))}
                    onBlur={() => setDoomed(undefined)}
                  >
                    {id === doomed ? t("Revoke for good") : t("Revoke")}
                  </Button>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Dialog>
  );
}
