import { TextLayer } from "@deck.gl/layers";

import { shortened } from "@/features/districts/names";
import { FONT, INK, WHITE } from "@/lib/colour";

import { type Label, LETTERS_IN_A_LABEL } from "./scene";

/** The labels of the districts that go by the utility's own names. `district` is the chosen one. */
export function nameLayer(labels: readonly Label[], district: number | undefined, pixels: number) {
  const named = labels.filter(({ name }) => name);
  return new TextLayer<Label>({
    id: "label-names",
    data: named,
    visible: named.length > 0,
    pickable: true,
    background: true,
    backgroundPadding: [5, 3],
    backgroundBorderRadius: 6,
    getPosition: ({ position }) => position,
    getText: ({ name = "" }) => shortened(name, LETTERS_IN_A_LABEL),
    getColor: (label) => (label.district === district ? WHITE : INK),
    getBackgroundColor: (label) => (label.district === district ? INK : WHITE),
    getBorderColor: (label) => label.colour,
    getBorderWidth: 2,
    getSize: pixels,
    characterSet: "auto",
    fontFamily: FONT,
    fontWeight: 700,
    fontSettings: { fontSize: 24 },
    updateTriggers: { getColor: district, getBackgroundColor: district },
  });
}
