import { afterEach, expect, test, vi } from "vitest";

/** The modules as a page in this language loads them. */
async function speaking(language: string, flowUnits = "LPS") {
  vi.resetModules();
  vi.stubGlobal("localStorage", { getItem: () => language });
  (await import("./units")).showUnitsOf(flowUnits);
  const { told } = await import("./serverText");
  return (text: string) => told(text).replaceAll("\u00a0", " ");
}

afterEach(() => vi.unstubAllGlobals());

const LOW = "Pressure is already under 20 m at 1,200 junctions with demand, down to 12.50 m at 10.5.";

test("the server's sentences are said in Spanish, with its numbers, and ids as they are", async () => {
  const told = await speaking("es");
  expect(told(`${LOW} Nobody knows this one. The level reaches its minimum in 4 tanks: tank, B, C and 1 more.`)).toBe(
    "La presión ya es menor que 20 m en 1200 nudos con demanda, y baja hasta 12,50 m en 10.5. Nobody knows this one. " +
      "El nivel llega al mínimo en 4 depósitos: tank, B, C y 1 más.",
  );
});

test("their quantities follow the units, in English too", async () => {
  expect((await speaking("en"))(LOW)).toBe(LOW);
  expect((await speaking("en", "GPM"))(LOW)).toBe(
    "Pressure is already under 28.4 psi at 1,200 junctions with demand, down to 17.77 psi at 10.5.",
  );
});
