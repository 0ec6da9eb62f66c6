import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { logIn } from "@/api/account";
import { t } from "@/lib/i18n";
import { LocaleSwitch } from "@/lib/Locale";
import { Button } from "@/ui/Button";
import { Field, Form } from "@/ui/Form";
import logo from "@/ui/logo.svg";
import { ErrorNotice } from "@/ui/Notice";

import styles from "./Account.module.css";

export function Login() {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const login = useMutation({ mutationFn: logIn, gcTime: 0 });
  return (
    <main className={styles.login}>
      <Form onSubmit={() => login.mutate({ name, password })}>
        <img src={logo} alt="" width={36} height={36} />
        <h1>{t("Log in to Sectora")}</h1>
        <Field label={t("Name")} autoComplete="username" autoFocus required value={name} onChange={setName} />
        <Field
          label={t("Password")}
          type="password"
          autoComplete="current-password"
          required
          value={password}
          onChange={setPassword}
        />
        <ErrorNotice error={login.error} />
        <Button type="submit" variant="primary" disabled={login.isPending}>
          {t("Log in")}
        </Button>
        <LocaleSwitch />
        <small>{t("Whoever runs this installation can give you an account or a new password.")}</small>
      </Form>
    </main>
  );
}
