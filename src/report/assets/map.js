// The report's map: cells shaded by load, users, and their handoffs over time.
// Names come from users' files, so they only ever enter the page as text nodes.

/**
 * @typedef {[number, number]} Point Metres east and north, or pixels.
 * @typedef {[user: number, from: number, to: number, cause: string, step: number, gainKind: string, gainNats: number | null]} Step
 * @typedef {[timeS: number, event: string, trigger: number | null, steps: Step[]]} Burst
 * @typedef {{time_s: number, users: [user: number, operator: number, east: number, north: number][], loads: Record<number, number>}} Frame
 * @typedef {{burst: Burst, step: Step}} Handoff
 * @typedef {object} MapData
 * @property {[name: string, colour: string][]} operators
 * @property {string[]} user_names
 * @property {string[]} cell_names
 * @property {[east: number, north: number, azimuthDeg: number][]} cells
 * @property {number | null} site_spacing_m
 * @property {number | null} wrapped_rings
 * @property {Frame[]} frames
 * @property {Burst[]} bursts
 */

const MOST_SHOWN_HANDOFFS = 30;
const LONGEST_TRAIL_S = 5;
const PICK_RADIUS_PX = 24;
const CHAIN_COLOUR = "#b3122b";
const OWN_COLOUR = "#39424e";

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

/**
 * @param {string} tag
 * @param {(string | Node)[]} children
 */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {HTMLCanvasElement} surface */
function penOf(surface) {
  const context = surface.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

/** @type {MapData} */
const data = JSON.parse(byId("map-data", HTMLScriptElement).text);
const canvas = byId("map-canvas", HTMLCanvasElement);
const slider = byId("map-time", HTMLInputElement);
const playButton = byId("map-play", HTMLButtonElement);
const pen = penOf(canvas);

/** @type {Handoff[]} */
const handoffs = data.bursts.flatMap((burst) => burst[3].map((step) => ({ burst, step })));
const placesByFrame = data.frames.map((frame) => new Map(frame.users.map((user) => [user[0], user])));
const loads = data.frames.flatMap((frame) => Object.values(frame.loads)).sort((a, b) => a - b);
const darkestLoad = loads[Math.floor(0.99 * (loads.length - 1))];
const cellRadiiM = data.cells.map(cellRadiusM);
const view = fittingView();

/** In seconds that have a frame: whole numbers are the frames' own instants. */
let playhead = 1;
let isPlaying = false;
/** @type {Handoff | null} */
let picked = null;

// Geometry

/** @param {MapData["cells"][number]} cell */
function cellRadiusM([east, north]) {
  if (data.site_spacing_m !== null) return data.site_spacing_m / 2;
  let nearestM = 600;
  for (const [otherEast, otherNorth] of data.cells) {
    if (Math.abs(otherEast - east) > nearestM) continue;
    nearestM = Math.min(nearestM, Math.hypot(otherEast - east, otherNorth - north) || Infinity);
  }
  return Math.max(nearestM / 2, 15);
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
 * The middle of a cell, at its copy nearest to `near` if the grid wraps round.
 * @param {number} cell
 * @param {Point} near
 */
function cellMiddle(cell, near) {
  let best = pointInCell(cell, 0, 0.55);
  if (data.wrapped_rings === null || data.site_spacing_m === null) return best;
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

/**
 * @param {Point} a
 * @param {Point} b
 */
function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** A square round the users, but for the few stray fixes that would shrink all else to a dot. */
function fittingView() {
  const users = data.frames.flatMap((frame) => frame.users);
  const [[west, east], [south, north]] = [2, 3].map((axis) => {
    const sorted = users.map((user) => user[axis]).sort((a, b) => a - b);
    const strays = Math.floor(0.002 * sorted.length);
    return [sorted[strays], sorted[sorted.length - 1 - strays]];
  });
  return { east: (west + east) / 2, north: (south + north) / 2, widthM: 1.08 * Math.max(east - west, north - south) + 160 };
}

/**
 * @param {Point} point
 * @returns {Point}
 */
function toPixels([east, north]) {
  const size = canvas.clientWidth;
  return [size * (0.5 + (east - view.east) / view.widthM), size * (0.5 - (north - view.north) / view.widthM)];
}

// Time

function frameIndex() {
  return Math.max(Math.ceil(playhead) - 1, 0);
}

function nowS() {
  return data.frames[frameIndex()].time_s - (frameIndex() + 1 - playhead);
}

/**
 * @param {number} user
 * @returns {Point | null}
 */
function userPosition(user) {
  const index = frameIndex();
  const follows = index > 0 && data.frames[index - 1].time_s === data.frames[index].time_s - 1;
  const before = follows ? placesByFrame[index - 1].get(user) : undefined;
  const after = placesByFrame[index].get(user) ?? before;
  if (!after) return null;
  const [, , east, north] = before ?? after;
  const part = playhead - index;
  return [east + part * (after[2] - east), north + part * (after[3] - north)];
}

/** The newest first. */
function latestHandoffs() {
  const now = nowS();
  const end = handoffs.findLastIndex(({ burst }) => burst[0] <= now) + 1;
  const recent = handoffs.slice(Math.max(end - MOST_SHOWN_HANDOFFS, 0), end);
  return recent.filter(({ burst }) => burst[0] > now - LONGEST_TRAIL_S).reverse();
}

/**
 * Where a handoff is drawn. A user who is off the map is taken to be in her new cell.
 * @param {Step} step
 */
function handoffPosition([user, , to]) {
  return userPosition(user) ?? pointInCell(to, 0, 0.9);
}

// Drawing

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point[]} pixels
 */
function trace(context, pixels) {
  context.beginPath();
  for (const [x, y] of pixels) context.lineTo(x, y);
}

function drawCells() {
  const frame = data.frames[frameIndex()];
  const corner = 2 / Math.sqrt(3);
  const outline = data.site_spacing_m === null
    ? [-55, -37, -18, 0, 18, 37, 55].map((turnDeg) => [turnDeg, 1])
    : [[-60, 1], [-30, corner], [30, corner], [60, 1]];
  pen.lineWidth = 1;
  pen.strokeStyle = "#b9bec6";
  data.cells.forEach((_, cell) => {
    trace(pen, [[0, 0], ...outline].map(([turnDeg, reach]) => toPixels(pointInCell(cell, turnDeg, reach))));
    pen.closePath();
    pen.fillStyle = `rgb(150 140 110 / ${Math.min((frame.loads[cell] ?? 0) / darkestLoad, 1)})`;
    pen.fill();
    pen.stroke();
  });
}

/**
 * Operators differ in shape as well as in colour.
 * @param {CanvasRenderingContext2D} context
 * @param {Point} centre
 * @param {number} operator
 * @param {number} radius
 */
function drawUser(context, [x, y], operator, radius) {
  const [corners, turn] = [[12, 0], [4, 0.125], [3, 0], [4, 0], [3, 0.5]][operator % 5];
  const reach = radius * (1 + 1.5 / corners);
  const angles = Array.from({ length: corners }, (_, index) => 2 * Math.PI * (turn + index / corners));
  trace(context, angles.map((angle) => [x + reach * Math.sin(angle), y - reach * Math.cos(angle)]));
  context.closePath();
  context.lineWidth = 1.5;
  context.strokeStyle = "#fff";
  context.stroke();
  context.fillStyle = data.operators[operator][1];
  context.fill();
}

/**
 * @param {Step} step
 * @param {number} width
 */
function drawHandoff(step, width) {
  const position = handoffPosition(step);
  const [from, user, to] = [cellMiddle(step[1], position), position, cellMiddle(step[2], position)].map(toPixels);
  pen.strokeStyle = pen.fillStyle = step[3] === "chain" ? CHAIN_COLOUR : OWN_COLOUR;
  pen.lineWidth = width;
  pen.setLineDash([3, 3]);
  trace(pen, [from, user]);
  pen.stroke();
  pen.setLineDash([]);
  trace(pen, [user, to]);
  pen.stroke();
  const heading = Math.atan2(to[1] - user[1], to[0] - user[0]);
  const size = 5 + 2 * width;
  trace(pen, [to, ...[-0.45, 0.45].map((turn) => /** @type {Point} */ ([to[0] - size * Math.cos(heading + turn), to[1] - size * Math.sin(heading + turn)]))]);
  pen.fill();
  pen.beginPath();
  pen.arc(user[0], user[1], 5 + width, 0, 2 * Math.PI);
  pen.stroke();
}

/**
 * @param {string} text
 * @param {Point} place
 */
function drawText(text, [x, y]) {
  pen.font = "bold 13px system-ui, sans-serif";
  pen.lineWidth = 4;
  pen.strokeStyle = "#fff";
  pen.strokeText(text, x, y);
  pen.fillStyle = "#000";
  pen.fillText(text, x, y);
}

function drawScale() {
  const size = canvas.clientWidth;
  const lengthM = 10 ** Math.floor(Math.log10(view.widthM / 3));
  pen.fillStyle = "#000";
  pen.fillRect(12, size - 14, (size * lengthM) / view.widthM, 2);
  drawText(lengthM < 1000 ? `${lengthM} m` : `${lengthM / 1000} km`, [12, size - 20]);
}

function draw() {
  canvas.width = canvas.height = Math.round(canvas.clientWidth * devicePixelRatio);
  pen.scale(devicePixelRatio, devicePixelRatio);
  drawCells();
  const users = data.frames[frameIndex()].users;
  const radius = Math.max(canvas.clientWidth / (users.length > 200 ? 260 : 150), 1.8);
  for (const [user, operator] of users) {
    const position = userPosition(user);
    if (position) drawUser(pen, toPixels(position), operator, radius);
  }
  pen.globalAlpha = picked ? 0.2 : 0.9;
  for (const { step } of latestHandoffs()) drawHandoff(step, 1.3);
  pen.globalAlpha = 1;
  picked?.burst[3].forEach((step, index) => {
    drawHandoff(step, 3);
    const [x, y] = toPixels(handoffPosition(step));
    drawText(String(index + 1), [x + 10, y - 10]);
  });
  drawScale();
}

// The panels

/** @param {Step} step */
function cellsOf([, from, to]) {
  return `${data.cell_names[from]} → ${data.cell_names[to]}`;
}

function showList() {
  const buttons = latestHandoffs().map((handoff) => {
    const { burst, step } = handoff;
    const button = make("button", `${burst[0].toFixed(3)} s · user ${data.user_names[step[0]]} · ${cellsOf(step)} · ${step[3]}`);
    button.setAttribute("aria-pressed", String(handoff === picked));
    // While the map plays, a button is replaced before a click on it can end.
    button.addEventListener("pointerdown", () => setPlaying(false));
    button.addEventListener("click", () => pick(handoff));
    return button;
  });
  byId("map-list", HTMLElement).replaceChildren(...(buttons.length ? buttons : [`None in the last ${LONGEST_TRAIL_S} s.`]));
}

/** @param {Handoff} handoff */
function showChain({ burst: [timeS, event, trigger, steps], step: pickedStep }) {
  const cause = trigger === null ? "the second's sample" : `a ${event} of user ${data.user_names[trigger]}`;
  const rows = steps.map((step, index) => {
    const [user, , , why, place, gainKind, gainNats] = step;
    const gain = gainNats === null ? "her cell was lost" : `${gainNats.toFixed(4)} (${gainKind})`;
    const texts = [String(index + 1), data.user_names[user], cellsOf(step), why === "chain" ? `chain, step ${place}` : why, gain];
    const row = make("tr", ...texts.map((text) => make("td", text)));
    row.classList.toggle("picked", step === pickedStep);
    return row;
  });
  const heading = make("tr", ...["", "user", "cells", "cause", "gain, nats"].map((text) => make("th", text)));
  byId("map-chain", HTMLElement).replaceChildren(make("h3", `At ${timeS.toFixed(3)} s, ${cause} set off:`), make("table", heading, ...rows));
}

function showLegend() {
  const entries = data.operators.map(([name], operator) => {
    const swatch = document.createElement("canvas");
    swatch.width = swatch.height = 28;
    drawUser(penOf(swatch), [14, 14], operator, 9);
    return make("span", swatch, ` ${name}`);
  });
  byId("map-operators", HTMLElement).replaceChildren("Users of", ...entries);
  byId("map-most-load", HTMLElement).textContent = `${Number(darkestLoad.toPrecision(2))}%`;
}

// The controls

/** @param {number} place */
function seek(place) {
  playhead = Math.min(place, data.frames.length);
  picked = null;
  slider.value = String(playhead);
  byId("map-clock", HTMLOutputElement).value = `${nowS().toFixed(2)} s`;
  showList();
  draw();
}

/** @param {Handoff} handoff */
function pick(handoff) {
  setPlaying(false);
  picked = handoff;
  const shown = latestHandoffs();
  [...byId("map-list", HTMLElement).children].forEach((button, index) => button.setAttribute("aria-pressed", String(shown[index] === handoff)));
  showChain(handoff);
  draw();
}

let animation = 0;

/** @param {boolean} plays */
function setPlaying(plays) {
  isPlaying = plays;
  playButton.textContent = plays ? "Pause" : "Play";
  cancelAnimationFrame(animation);
  if (!plays) return;
  if (playhead >= data.frames.length) seek(0);
  let lastMs = performance.now();
  const advance = () => {
    const elapsedS = (performance.now() - lastMs) / 1000;
    lastMs += 1000 * elapsedS;
    seek(playhead + elapsedS * Number(byId("map-speed", HTMLSelectElement).value));
    if (playhead < data.frames.length) animation = requestAnimationFrame(advance);
    else setPlaying(false);
  };
  animation = requestAnimationFrame(advance);
}

/** @param {number} factor */
function zoom(factor) {
  view.widthM = Math.min(Math.max(view.widthM / factor, 30), 4e8);
  draw();
}

/** @param {Point} pixel */
function pickNear(pixel) {
  const offset = (/** @type {Handoff} */ { step }) => distance(toPixels(handoffPosition(step)), pixel);
  const [nearest] = latestHandoffs().sort((a, b) => offset(a) - offset(b));
  if (nearest && offset(nearest) <= PICK_RADIUS_PX) pick(nearest);
}

let draggedPx = 0;
canvas.addEventListener("pointerdown", () => (draggedPx = 0));
canvas.addEventListener("pointermove", (event) => {
  if (event.buttons !== 1) return;
  draggedPx += Math.hypot(event.movementX, event.movementY);
  view.east -= (event.movementX * view.widthM) / canvas.clientWidth;
  view.north += (event.movementY * view.widthM) / canvas.clientWidth;
  draw();
});
canvas.addEventListener("click", (event) => draggedPx < 5 && pickNear([event.offsetX, event.offsetY]));
playButton.addEventListener("click", () => setPlaying(!isPlaying));
slider.addEventListener("input", () => seek(Number(slider.value)));
byId("map-in", HTMLButtonElement).addEventListener("click", () => zoom(1.5));
byId("map-out", HTMLButtonElement).addEventListener("click", () => zoom(1 / 1.5));
window.addEventListener("resize", draw);

slider.max = String(data.frames.length);
showLegend();
// Open on a moment that has something to pick.
seek(Math.max(data.frames.findIndex((frame) => frame.time_s >= (handoffs[0]?.burst[0] ?? -Infinity)), 0) + 1);
