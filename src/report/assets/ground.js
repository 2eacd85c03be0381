// What lies under both maps: the cells, or a radio map's coverage.

import { data, make, penOf } from "./data.js";
import { distance, trace } from "./sheet.js";
/** @import { Coverage, MapData, Point } from "./data.js" */
/** @import { Sheet } from "./sheet.js" */

const GROUP_COLOURS = ["#b9bec6", "#7b3294", "#008080", "#a6611a", "#c51b7d", "#4d9221"];
const SMALL_CELL_RADIUS_M = 18;
const COVERAGE_SQUARE_PX = 5;
const NO_SIGNAL_COLOUR = "#e3e5e9";

const siteGroups = data.groups.filter((group) => !group.is_small);
const cellRadiiM = data.cells.map(cellRadiusM);
/** The largest first, so that none hides another. */
const drawingOrder = [...data.cells.keys()].sort((a, b) => cellRadiiM[b] - cellRadiiM[a]);
const powersDbm = (data.coverage?.squares ?? []).flatMap((square) => (square ? [square[1]] : [])).sort((a, b) => a - b);
const [weakDbm, strongDbm] = [0.02, 0.98].map((part) => powersDbm[Math.floor(part * powersDbm.length)]);
const coveragePicture = data.coverage && pictureOf(data.coverage);
const middles = data.coverage ? middlesOf(data.coverage) : data.cells.map((_, cell) => pointInCell(cell, 0, isSmall(cell) ? 0 : 0.55));

/** @param {number} cell */
function isSmall(cell) {
  return data.groups[data.cells[cell][3]].is_small;
}

/**
 * A site's carriers lie inside one another.
 * @param {MapData["cells"][number]} cell
 */
function cellRadiusM([east, north, , group]) {
  if (data.groups[group].is_small) return SMALL_CELL_RADIUS_M;
  const part = 1 - siteGroups.indexOf(data.groups[group]) / (siteGroups.length + 1);
  if (data.site_spacing_m !== null) return (part * data.site_spacing_m) / 2;
  let nearestM = 600;
  for (const [otherEast, otherNorth, , otherGroup] of data.cells) {
    if (Math.abs(otherEast - east) > nearestM || data.groups[otherGroup].is_small) continue;
    nearestM = Math.min(nearestM, Math.hypot(otherEast - east, otherNorth - north) || Infinity);
  }
  return part * Math.max(nearestM / 2, 15);
}

/**
 * @param {number} cell
 * @param {number} turnDeg From its boresight.
 * @param {number} reach In radii.
 * @returns {Point}
 */
function pointInCell(cell, turnDeg, reach) {
  const [east, north, azimuthDeg] = data.cells[cell];
  const angle = ((azimuthDeg + turnDeg) * Math.PI) / 180;
  return [east + reach * cellRadiiM[cell] * Math.sin(angle), north + reach * cellRadiiM[cell] * Math.cos(angle)];
}

/**
 * The middle of the squares in which each cell is the strongest.
 * @param {Coverage} coverage
 * @returns {(Point | undefined)[]}
 */
function middlesOf({ west_m, south_m, side_m, columns, squares }) {
  const sums = data.cell_names.map(() => [0, 0, 0]);
  squares.forEach((square, index) => {
    if (!square) return;
    const [east, north, count] = sums[square[0]];
    sums[square[0]] = [east + (index % columns) + 0.5, north + Math.floor(index / columns) + 0.5, count + 1];
  });
  return sums.map(([east, north, count]) => (count ? [west_m + (side_m * east) / count, south_m + (side_m * north) / count] : undefined));
}

/**
 * The middle of a cell, at its copy nearest to `near` if the grid wraps round. Not every cell has one.
 * @param {number} cell
 * @param {Point} near
 */
export function cellMiddle(cell, near) {
  let best = middles.at(cell);
  if (!best || data.wrapped_rings === null || data.site_spacing_m === null) return best;
  const [east, north] = best;
  const shiftEast = (1.5 * data.wrapped_rings + 1) * data.site_spacing_m;
  const shiftNorth = (-data.wrapped_rings * data.site_spacing_m * Math.sqrt(3)) / 2;
  for (let sixth = 0; sixth < 6; sixth++) {
    const [cos, sin] = [Math.cos((sixth * Math.PI) / 3), Math.sin((sixth * Math.PI) / 3)];
    /** @type {Point} */
    const copy = [east + shiftEast * cos - shiftNorth * sin, north + shiftEast * sin + shiftNorth * cos];
    if (distance(copy, near) < distance(best, near)) best = copy;
  }
  return best;
}

/** @param {number} part From 0 for the weakest to 1. */
function powerColour(part) {
  return `hsl(${125 - 75 * part} 45% ${66 + 26 * part}%)`;
}

/**
 * Shaded by the strongest cell's power, with a line wherever that cell changes.
 * @param {Coverage} coverage
 */
function pictureOf({ columns, squares }) {
  const picture = document.createElement("canvas");
  const side = COVERAGE_SQUARE_PX;
  [picture.width, picture.height] = [columns * side, (squares.length / columns) * side];
  const pen = penOf(picture);
  squares.forEach((square, index) => {
    const [x, y] = [(index % columns) * side, picture.height - (Math.floor(index / columns) + 1) * side];
    pen.fillStyle = square ? powerColour(Math.min(Math.max((square[1] - weakDbm) / (strongDbm - weakDbm || 1), 0), 1)) : NO_SIGNAL_COLOUR;
    pen.fillRect(x, y, side, side);
    const borders = (/** @type {number} */ other) => square && squares[other] && squares[other][0] !== square[0];
    pen.fillStyle = "#6b7480";
    if (index % columns > 0 && borders(index - 1)) pen.fillRect(x, y, 1, side);
    if (borders(index - columns)) pen.fillRect(x, y + side - 1, side, 1);
  });
  return picture;
}

/** @param {number} cell */
function outlineOf(cell) {
  if (isSmall(cell)) return Array.from({ length: 12 }, (_, index) => pointInCell(cell, 30 * index, 1));
  const corner = 2 / Math.sqrt(3);
  const rim = data.site_spacing_m === null
    ? [-55, -37, -18, 0, 18, 37, 55].map((turnDeg) => [turnDeg, 1])
    : [[-60, 1], [-30, corner], [30, corner], [60, 1]];
  return [[0, 0], ...rim].map(([turnDeg, reach]) => pointInCell(cell, turnDeg, reach));
}

/** @param {Sheet} sheet */
export function drawCoverage(sheet) {
  if (!data.coverage || !coveragePicture) return;
  const [x, y] = sheet.toPixels([data.coverage.west_m, data.coverage.south_m]);
  const scale = (data.coverage.side_m * sheet.pixelsPerM()) / COVERAGE_SQUARE_PX;
  sheet.pen.drawImage(coveragePicture, x, y - scale * coveragePicture.height, scale * coveragePicture.width, scale * coveragePicture.height);
}

/**
 * @param {Sheet} sheet
 * @param {(cell: number) => string} fillOf
 */
export function drawCells(sheet, fillOf) {
  const { pen } = sheet;
  pen.lineWidth = 1;
  for (const cell of drawingOrder) {
    trace(pen, outlineOf(cell).map((point) => sheet.toPixels(point)));
    pen.closePath();
    pen.fillStyle = fillOf(cell);
    pen.fill();
    pen.strokeStyle = GROUP_COLOURS[data.cells[cell][3] % GROUP_COLOURS.length];
    pen.stroke();
  }
}

/**
 * @param {string} className
 * @param {Partial<CSSStyleDeclaration>} style
 */
export function swatch(className, style) {
  const element = make("span");
  element.className = className;
  Object.assign(element.style, style);
  return element;
}

/** The entries that explain the ground: none where all cells are alike. */
export function groundLegend() {
  if (data.coverage) {
    const shades = swatch("shades", { background: `linear-gradient(to right, ${[0, 0.5, 1].map(powerColour).join()})` });
    const hole = swatch("key", { background: NO_SIGNAL_COLOUR, borderColor: NO_SIGNAL_COLOUR });
    return [make("span", `The strongest cell's power: ${weakDbm} `, shades, ` ${strongDbm} dBm`), make("span", hole, " no signal")];
  }
  if (data.groups.length < 2) return [];
  return data.groups.map(({ name, is_small }, group) => {
    const style = { borderColor: GROUP_COLOURS[group % GROUP_COLOURS.length], borderRadius: is_small ? "50%" : "0" };
    return make("span", swatch("key", style), ` ${name}`);
  });
}
