// A square canvas that shows a part of the plane, and can be dragged and zoomed.

import { byId, penOf } from "./data.js";
/** @import { Point } from "./data.js" */

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point[]} pixels
 */
export function trace(context, pixels) {
  context.beginPath();
  for (const [x, y] of pixels) context.lineTo(x, y);
}

export class Sheet {
  /**
   * It opens on a square round the points, but for the few strays that would shrink all else to a dot.
   * @param {string} prefix Of the ids of its canvas and its buttons.
   * @param {Point[]} points
   * @param {() => void} redraw
   */
  constructor(prefix, points, redraw) {
    this.canvas = byId(`${prefix}-canvas`, HTMLCanvasElement);
    this.pen = penOf(this.canvas);
    const [[west, east], [south, north]] = [0, 1].map((axis) => {
      const sorted = points.map((point) => point[axis]).sort((a, b) => a - b);
      const strays = Math.floor(0.002 * sorted.length);
      return [sorted[strays], sorted[sorted.length - 1 - strays]];
    });
    this.east = (west + east) / 2;
    this.north = (south + north) / 2;
    this.widthM = 1.08 * Math.max(east - west, north - south) + 160;
    this.sizePx = this.canvas.clientWidth;
    this.draggedPx = 0;

    for (const [button, factor] of /** @type {const} */ ([["in", 1.5], ["out", 1 / 1.5]])) {
      byId(`${prefix}-${button}`, HTMLButtonElement).addEventListener("click", () => {
        this.widthM = Math.min(Math.max(this.widthM / factor, 30), 4e8);
        redraw();
      });
    }
    this.canvas.addEventListener("pointerdown", () => (this.draggedPx = 0));
    this.canvas.addEventListener("pointermove", (event) => {
      if (event.buttons !== 1) return;
      this.draggedPx += Math.hypot(event.movementX, event.movementY);
      this.east -= event.movementX / this.pixelsPerM();
      this.north += event.movementY / this.pixelsPerM();
      redraw();
    });
    window.addEventListener("resize", redraw);
  }

  pixelsPerM() {
    return this.sizePx / this.widthM;
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  toPixels([east, north]) {
    return [this.sizePx / 2 + (east - this.east) * this.pixelsPerM(), this.sizePx / 2 - (north - this.north) * this.pixelsPerM()];
  }

  clear() {
    this.sizePx = this.canvas.clientWidth;
    this.canvas.width = this.canvas.height = Math.round(this.sizePx * devicePixelRatio);
    this.pen.scale(devicePixelRatio, devicePixelRatio);
  }

  /**
   * @param {string} text
   * @param {Point} pixel
   */
  drawText(text, [x, y]) {
    this.pen.font = "bold 13px system-ui, sans-serif";
    this.pen.lineWidth = 4;
    this.pen.strokeStyle = "#fff";
    this.pen.strokeText(text, x, y);
    this.pen.fillStyle = "#000";
    this.pen.fillText(text, x, y);
  }

  drawScale() {
    const lengthM = 10 ** Math.floor(Math.log10(this.widthM / 3));
    this.pen.fillStyle = "#000";
    this.pen.textAlign = "start";
    this.pen.fillRect(12, this.sizePx - 14, lengthM * this.pixelsPerM(), 2);
    this.drawText(lengthM < 1000 ? `${lengthM} m` : `${lengthM / 1000} km`, [12, this.sizePx - 20]);
  }
}
