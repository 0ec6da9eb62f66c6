import { useQuery } from "@tanstack/react-query";
import { ArrowRight, FileUp } from "lucide-react";

import { megabytes, samplesQuery } from "@/api/networks";
import { limitsQuery } from "@/api/system";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Button } from "@/ui/Button";
import { Section } from "@/ui/Section";
import { Loaded } from "@/ui/State";

import styles from "./Home.module.css";
import { NetworkList } from "./NetworkList";
import { useOpener } from "./openerContext";

export function Home() {
  const { chooseFile, chooseSample } = useOpener();
  const samples = useQuery(samplesQuery);
  const limits = useQuery(limitsQuery).data;
  return (
    <main className={styles.home}>
      <header>
        <h1>{t("Divide a water network into districts")}</h1>
        <p>
          {t(
            "Then manage its pressure and renew its pipes. Compare designs on a map, each one checked by EPANET, and take the best back into your model.",
          )}
        </p>
      </header>
      <div className={styles.drop}>
        <FileUp />
        <div>
          <h2>{t("Drop an EPANET .inp file anywhere")}</h2>
          <small>
            {t("Your file is never altered.")}{" "}
            {limits &&
              t("Up to {size} and {links} links.", {
                size: megabytes(limits.max_upload_bytes),
                links: limits.max_links,
              })}
          </small>
        </div>
        <Button variant="primary" onClick={chooseFile}>
          {t("Choose a file")}
        </Button>
      </div>
      <div className={styles.card}>
        <NetworkList />
      </div>
      <div className={styles.card}>
        <Section title={t("Samples")}>
          <Loaded query={samples} what={t("the samples")}>
            {(all) => (
              <ul className={styles.samples}>
                {all.map((sample) => (
                  <li key={sample.id}>
                    <button onClick={() => chooseSample({ id: sample.id, name: told(sample.name, sample) })}>
                      <strong>{told(sample.name, sample)}</strong>
                      <small>{told(sample.description, sample)}</small>
                      <ArrowRight />
                    </button>
                  </li>
                ))}
              </ul>
            )}
          </Loaded>
        </Section>
      </div>
    </main>
  );
}
