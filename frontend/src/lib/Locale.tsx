import { Fragment, type ReactNode, useLayoutEffect } from "react";

import { chooseLanguage, type Language, language, LANGUAGES, t } from "./i18n";
import styles from "./Locale.module.css";
import { chooseUnits, openModelIn, type UnitChoice, useUnitChoice } from "./unitChoice";
import { SI_FLOW } from "./units";

/** Around all that shows one network. It starts afresh when the units change, so no number is left in the old ones. */
export function InUnits({ flowUnits, children }: { flowUnits: string; children: ReactNode }) {
  const { choice, model } = useUnitChoice();
  useLayoutEffect(() => {
    openModelIn(flowUnits);
    return () => openModelIn(SI_FLOW);
  }, [flowUnits]);
  return model === flowUnits && <Fragment key={choice === "model" ? model : SI_FLOW}>{children}</Fragment>;
}

/** The choice of language, and of units where the open model's are not SI. */
export function LocaleSwitch() {
  const { choice, model } = useUnitChoice();
  return (
    <div className={styles.locale}>
      {model !== SI_FLOW && (
        <select aria-label={t("Units")} value={choice} onChange={(e) => chooseUnits(e.target.value as UnitChoice)}>
          <option value="si">{t("SI units")}</option>
          <option value="model">{t("Model’s units ({flow})", { flow: model })}</option>
        </select>
      )}
      <select aria-label={t("Language")} value={language} onChange={(e) => chooseLanguage(e.target.value as Language)}>
        {Object.entries(LANGUAGES).map(([code, name]) => (
          <option key={code} value={code} lang={code}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}
