import type { Commissioning, Proof, Step } from "@/api/types";
import { districtLabel } from "@/features/districts/names";
import { pressure } from "@/lib/format";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";

/** A step with its place in the order. */
export interface Job extends Step {
  number: number;
  /** The district whose stage it belongs to. */
  district: number | null;
  /** The districts that can be metered once it is done. */
  completes: number[];
}

/** A district whose neighbours' work has enclosed it has no step of its own. */
export function jobsOf({ stages }: Commissioning): Job[] {
  const jobs: Job[] = [];
  for (const { district, steps } of stages) {
    for (const step of steps) jobs.push({ ...step, number: jobs.length + 1, district, completes: [] });
    if (district !== null) jobs.at(-1)?.completes.push(district);
  }
  return jobs;
}

export function inWords({ work, link: id }: Step): string {
  const link = id ?? "";
  switch (work) {
    case "pipe":
      return t("Replace pipe {link}", { link });
    case "meter":
      return t("Fit a meter on {link}", { link });
    case "valve":
      return t("Close the valve on {link}", { link });
    case "reopen":
      return t("Reopen the valve on {link}", { link });
    case "prv":
      return t("Set the reducing valve on {link}", { link });
    case "sources":
      return t("Lower the reservoirs");
  }
}

function verdictOn(proof: Proof): string {
  if (!proof.valid) return proof.faults.map((fault) => told(fault.message, fault)).join(" ");
  return proof.breaks ? told(proof.breaks, proof) : t("Verified");
}

export function checkOf({ work, proof }: Step): string {
  if (proof) return verdictOn(proof);
  return work === "meter" ? t("Changes no flow") : t("Not run");
}

/** The order as lines to print. */
export function asText(title: string, jobs: readonly Job[]): string {
  const lines = jobs.map((job) => {
    const { number, proof, completes } = job;
    const least =
      proof?.junction &&
      t("Least pressure {pressure}, at {junction}", {
        pressure: pressure(proof.min_pressure_m),
        junction: proof.junction,
      });
    const ready = completes.map((district) =>
      t("District {district} is complete", { district: districtLabel(district) }),
    );
    return `${number}. ${[inWords(job), checkOf(job), least, ...ready].filter(Boolean).join(" · ")}`;
  });
  return [title, "", ...lines, ""].join("\r\n");
}
