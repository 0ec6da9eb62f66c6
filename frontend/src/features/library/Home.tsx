import { useQuery } from "@tanstack/react-query";
import { ArrowRight, FileUp } from "lucide-react";

import { megabytes, samplesQuery } from "@/api/networks";
import { limitsQuery } from "@/api/system";
import { number } from "@/lib/format";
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
        <h1>Divide a water network into districts</h1>
        <p>Compare designs on a map, each one checked by EPANET, and take the best back into your model.</p>
      </header>
      <div className={styles.drop}>
        <FileUp />
        <div>
          <h2>Drop an EPANET .inp file anywhere</h2>
          <small>
            Your file is never altered.
            {limits && ` Up to ${megabytes(limits.max_upload_bytes)} and ${number(limits.max_links)} links.`}
          </small>
        </div>
        <Button variant="primary" onClick={chooseFile}>
          Choose a file
        </Button>
      </div>
      <div className={styles.card}>
        <NetworkList />
      </div>
      <div className={styles.card}>
        <Section title="Samples">
          <Loaded query={samples} what="the samples">
            {(all) => (
              <ul className={styles.samples}>
                {all.map((sample) => (
                  <li key={sample.id}>
                    <button onClick={() => chooseSample(sample)}>
                      <strong>{sample.name}</strong>
                      <small>{sample.description}</small>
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
