import { css, INK, WHITE } from "@/lib/colour";

import { SYMBOL_BOX, SYMBOL_NAMES, SYMBOLS } from "./symbols";

const SCALE = 3;
const CELL = SYMBOL_BOX * SCALE;

export const ATLAS_MAPPING = Object.fromEntries(
  SYMBOL_NAMES.map((name, at) => [name, { x: at * CELL, y: 0, width: CELL, height: CELL }]),
);

/** The symbols side by side, each with a white edge that sets it off from the pipes beneath. */
export function drawAtlas(): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width: CELL * SYMBOL_NAMES.length, height: CELL });
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("This browser cannot draw on a canvas.");
  const stroke = (path: string, width: number, colour: string) => {
    Object.assign(pen, { lineWidth: width, strokeStyle: colour, lineJoin: "round", lineCap: "round" });
    pen.stroke(new Path2D(path));
  };
  // Shrinking a symbol blends in its surroundings, which would be black if they were wholly clear.
  pen.fillStyle = "rgb(255 255 255 / 1%)";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(SCALE, SCALE);
  for (const { body, detail, hollow, fill = INK } of Object.values(SYMBOLS)) {
    stroke(body, 4.5, css(WHITE));
    pen.fillStyle = css(hollow ? WHITE : fill);
    pen.fill(new Path2D(body));
    stroke(body, hollow ? 2.2 : 1, css(fill));
    if (detail) stroke(detail, 2, css(hollow ? INK : WHITE));
    pen.translate(SYMBOL_BOX, 0);
  }
  return canvas;
}
