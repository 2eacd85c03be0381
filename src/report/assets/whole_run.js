// The map of the whole run: handoffs as shaded squares, and failures as rings.

import { byId, data, make } from "./data.js";
import { cellMiddle, drawCells, drawCoverage, groundLegend, swatch } from "./ground.js";
import { Sheet } from "./sheet.js";
/** @import { Point, Square } from "./data.js" */

const LEAST_SQUARE_PX = 9;
const HANDOFF_RGB = "0 80 160";
const FAILURE_COLOUR = "#d0101f";
/** The room that a name takes, across and down. Names that would crowd the map are all left out. */
const NAME_PX = [30, 14];
const MOST_NAMES = 100;

/**
 * The squares, joined four at a time until they can be seen.
 * @param {number} pixelsPerM
 */
function visibleSquares(pixelsPerM) {
  let sideM = data.squares[0][2];
  while (sideM * pixelsPerM < LEAST_SQUARE_PX) sideM *= 2;
  /** @type {Map<string, Square>} */
  const joined = new Map();
  for (const [east, north, , handoffs, failures] of data.squares) {
    const [x, y] = [east, north].map((metres) => (Math.floor(metres / sideM) + 0.5) * sideM);
    const [, , , handoffsSoFar, failuresSoFar] = joined.get(`${x} ${y}`) ?? [0, 0, 0, 0, 0];
    joined.set(`${x} ${y}`, [x, y, sideM, handoffsSoFar + handoffs, failuresSoFar + failures]);
  }
  return [...joined.values()];
}

/**
 * @param {Sheet} sheet
 * @param {Square[]} squares
 */
function drawHandoffSquares(sheet, squares) {
  const counts = squares.map((square) => square[3]).sort((a, b) => a - b);
  const darkest = Math.max(counts[Math.floor(0.99 * (counts.length - 1))], 2);
  const sidePx = squares[0][2] * sheet.pixelsPerM();
  for (const [east, north, , handoffs] of squares) {
    const [x, y] = sheet.toPixels([east, north]);
    sheet.pen.fillStyle = `rgb(${HANDOFF_RGB} / ${0.8 * Math.min(handoffs / darkest, 1)})`;
    sheet.pen.fillRect(x - sidePx / 2, y - sidePx / 2, sidePx, sidePx);
  }
  const shades = swatch("shades", { background: `linear-gradient(to right, #fff, rgb(${HANDOFF_RGB} / 0.8))` });
  return make("span", `Handoffs in a square of ${squares[0][2]} m: 0 `, shades, ` ${darkest} or more`);
}

/**
 * @param {Sheet} sheet
 * @param {Square[]} squares
 */
function drawFailureRings(sheet, squares) {
  const { pen } = sheet;
  const most = squares.reduce((most, square) => Math.max(most, square[4]), 0);
  const largestPx = (squares[0][2] * sheet.pixelsPerM()) / 2;
  pen.strokeStyle = FAILURE_COLOUR;
  pen.lineWidth = 1.8;
  for (const [east, north, , , failures] of squares.filter((square) => square[4] > 0)) {
    pen.beginPath();
    pen.arc(...sheet.toPixels([east, north]), Math.max(largestPx * Math.sqrt(failures / most), 1), 0, 2 * Math.PI);
    pen.stroke();
  }
  const ring = swatch("key", { borderColor: FAILURE_COLOUR, borderRadius: "50%" });
  return make("span", ring, ` Failures, by area: at most ${most} in a square`);
}

/** @param {Sheet} sheet */
function drawNames(sheet) {
  const named = data.cell_names.flatMap((name, cell) => {
    const middle = cellMiddle(cell, [0, 0]);
    const pixel = middle && sheet.toPixels(middle);
    return pixel?.every((place) => place > 0 && place < sheet.sizePx) ? [{ name, pixel }] : [];
  });
  if (named.length > MOST_NAMES) return;
  /** @type {Point[]} */
  const taken = [];
  sheet.pen.textAlign = "center";
  for (const { name, pixel } of named) {
    if (taken.some((other) => other.every((place, axis) => Math.abs(place - pixel[axis]) < NAME_PX[axis]))) continue;
    taken.push(pixel);
    sheet.drawText(name, [pixel[0], pixel[1] + 4]);
  }
}

function showWholeRun() {
  const [handoffs, failures, names] = ["handoffs", "failures", "names"].map((name) => byId(`where-${name}`, HTMLInputElement));
  const sheet = new Sheet("where", data.squares.map(([east, north]) => /** @type {Point} */ ([east, north])), redraw);
  function redraw() {
    sheet.clear();
    drawCoverage(sheet);
    const squares = visibleSquares(sheet.pixelsPerM());
    const legend = handoffs.checked ? [drawHandoffSquares(sheet, squares)] : [];
    drawCells(sheet, () => "transparent");
    if (failures.checked) legend.push(drawFailureRings(sheet, squares));
    if (names.checked) drawNames(sheet);
    sheet.drawScale();
    byId("where-legend", HTMLElement).replaceChildren(...legend, ...groundLegend());
  }
  if (data.squares.every((square) => square[4] === 0)) {
    failures.checked = false;
    failures.parentElement?.remove();
  }
  for (const box of [handoffs, failures, names]) box.addEventListener("change", redraw);
  redraw();
}

if (data.squares.length > 0) showWholeRun();
