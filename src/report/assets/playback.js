// The map that plays: cells shaded by load, users, and their handoffs over time.

import { byId, data, make, penOf } from "./data.js";
import { cellMiddle, drawCells, drawCoverage, groundLegend } from "./ground.js";
import { Sheet, distance, trace } from "./sheet.js";
/** @import { Burst, Point, Step } from "./data.js" */
/** @typedef {{burst: Burst, step: Step}} Handoff */

const MOST_SHOWN_HANDOFFS = 30;
const LONGEST_TRAIL_S = 5;
const PICK_RADIUS_PX = 24;
const CHAIN_COLOUR = "#b3122b";
const OWN_COLOUR = "#39424e";

const slider = byId("map-time", HTMLInputElement);
const playButton = byId("map-play", HTMLButtonElement);
const sheet = new Sheet("map", data.frames.flatMap((frame) => frame.users.map(([, , east, north]) => /** @type {Point} */ ([east, north]))), draw);
const { canvas, pen } = sheet;

/** @type {Handoff[]} */
const handoffs = data.bursts.flatMap((burst) => burst[3].map((step) => ({ burst, step })));
const placesByFrame = data.frames.map((frame) => new Map(frame.users.map((user) => [user[0], user])));
const loads = data.frames.flatMap((frame) => Object.values(frame.loads)).sort((a, b) => a - b);
const darkestLoad = loads[Math.floor(0.99 * (loads.length - 1))];

/** In seconds that have a frame: whole numbers are the frames' own instants. */
let playhead = 1;
let isPlaying = false;
/** @type {Handoff | null} */
let picked = null;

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
 * @returns {Point}
 */
function handoffPosition([user, , to]) {
  return userPosition(user) ?? cellMiddle(to, [0, 0]) ?? [Infinity, Infinity];
}

// Drawing

/** @param {number} cell */
function loadColour(cell) {
  const load = Math.min((data.frames[frameIndex()].loads[cell] ?? 0) / darkestLoad, 1);
  return `rgb(${255 - 105 * load} ${255 - 115 * load} ${255 - 145 * load})`;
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
  const [from, user, to] = [cellMiddle(step[1], position), position, cellMiddle(step[2], position)].map((point) => sheet.toPixels(point ?? position));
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

function draw() {
  sheet.clear();
  drawCoverage(sheet);
  drawCells(sheet, loadColour);
  const users = data.frames[frameIndex()].users;
  const radius = Math.max(canvas.clientWidth / (users.length > 200 ? 260 : 150), 1.8);
  for (const [user, operator] of users) {
    const position = userPosition(user);
    if (position) drawUser(pen, sheet.toPixels(position), operator, radius);
  }
  pen.globalAlpha = picked ? 0.2 : 0.9;
  for (const { step } of latestHandoffs()) drawHandoff(step, 1.3);
  pen.globalAlpha = 1;
  picked?.burst[3].forEach((step, index) => {
    drawHandoff(step, 3);
    const [x, y] = sheet.toPixels(handoffPosition(step));
    sheet.drawText(String(index + 1), [x + 10, y - 10]);
  });
  sheet.drawScale();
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
  byId("map-ground", HTMLElement).replaceChildren(...groundLegend());
  byId("map-loads", HTMLElement).hidden = data.cells.length === 0;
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

/** @param {Point} pixel */
function pickNear(pixel) {
  const offset = (/** @type {Handoff} */ { step }) => distance(sheet.toPixels(handoffPosition(step)), pixel);
  const [nearest] = latestHandoffs().sort((a, b) => offset(a) - offset(b));
  if (nearest && offset(nearest) <= PICK_RADIUS_PX) pick(nearest);
}

canvas.addEventListener("click", (event) => sheet.draggedPx < 5 && pickNear([event.offsetX, event.offsetY]));
playButton.addEventListener("click", () => setPlaying(!isPlaying));
slider.addEventListener("input", () => seek(Number(slider.value)));

slider.max = String(data.frames.length);
showLegend();
// Open on a moment that has something to pick.
seek(Math.max(data.frames.findIndex((frame) => frame.time_s >= (handoffs[0]?.burst[0] ?? -Infinity)), 0) + 1);
