import { Component, type ReactNode, Suspense } from "react";

import { t } from "@/lib/i18n";

import { Button } from "./Button";
import { Failed, Loading } from "./State";

interface Props {
  /** Completes "Loading …" and "Could not show …". */
  what: string;
  children: ReactNode;
}

/** Keeps a view's loading and its failure to itself, so that the rest of the page carries on. */
export class Boundary extends Component<Props, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override render() {
    const { what, children } = this.props;
    if (!this.state.error)
      return <Suspense fallback={<Loading>{t("Loading {what}…", { what })}</Loading>}>{children}</Suspense>;
    return (
      <Failed title={t("Could not show {what}", { what })} reason={this.state.error.message}>
        <Button onClick={() => location.reload()}>{t("Reload the page")}</Button>
      </Failed>
    );
  }
}
