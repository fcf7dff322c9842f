// Every postcode as a small mark, on a canvas of its own: a layer for each would be too slow in a city.

/** @import { Plan } from "./plan.js" */
import { el } from "../ui/dom.js";
import * as L from "./leaflet.js";

/** @typedef {{ shape: "dot" | "square" | "cross", fill: string, size: number, rim?: string }} Mark  `size` is relative. */

/** One number per pixel, which is negative if that is at least half opaque. @typedef {ReturnType<typeof pixelsOf>} Pixels */

/** @param {ImageData} image */
const pixelsOf = ({ data, width, height }) => ({ values: new Int32Array(data.buffer), width, height });

const ABOVE_AREAS = "450";

/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) =>
  /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));

/** A mark's pixels. Copying those is far quicker than drawing it, above all without a graphics card.
 * @param {Mark} mark @param {number} across in the screen's own pixels */
function stamp({ shape, fill, rim }, across) {
  const pen = penOf(el("canvas", { width: across, height: across }));
  const edge = rim ? Math.max(across / 7, 1) : 0;
  const outline = {
    dot: `M${edge / 2} ${across / 2}a1 1 0 0 0 ${across - edge} 0a1 1 0 0 0 ${edge - across} 0`,
    square: `M${edge / 2} ${edge / 2}h${across - edge}v${across - edge}h${edge - across}z`,
    cross: `M0 0L${across} ${across}M0 ${across}L${across} 0`,
  };
  const path = new Path2D(outline[shape]);
  Object.assign(pen, { fillStyle: fill, strokeStyle: rim, lineWidth: edge });
  pen.fill(path);
  if (rim) pen.stroke(path);
  return pixelsOf(pen.getImageData(0, 0, across, across));
}

/**
 * A soft edge does not go over a mark that is there.
 * @param {Pixels} mark
 * @param {Pixels} onto
 * @param {number} x
 * @param {number} y
 */
function copy(mark, onto, x, y) {
  const left = Math.round(x - mark.width / 2);
  const top = Math.round(y - mark.height / 2);
  for (let down = Math.max(-top, 0); down < mark.height && top + down < onto.height; down++) {
    for (let right = Math.max(-left, 0); right < mark.width && left + right < onto.width; right++) {
      const pixel = mark.values[down * mark.width + right];
      const at = (top + down) * onto.width + left + right;
      if (pixel < 0 || !onto.values[at]) onto.values[at] = pixel;
    }
  }
}

export class PostcodeLayer {
  /** @type {((row: number) => Mark | null)[]} */
  #layers = [];
  #canvas = el("canvas", { className: "leaflet-zoom-hide postcodes" });
  #image = new ImageData(1, 1);
  #frame = 0;
  /** The rows' places at zoom 0. */
  #world = { x: new Float64Array(), y: new Float64Array() };

  /** A later layer lies on top. @param {L.Map} map */
  constructor(map) {
    this.map = map;
    this.pane = map.createPane(`postcodes-${L.Util.stamp(this)}`);
    Object.assign(this.pane.style, { zIndex: ABOVE_AREAS, pointerEvents: "none" });
    this.pane.append(this.#canvas);
    map.on("move zoomend resize", () => this.#redraw());
  }

  /** @param {Plan} plan */
  open(plan) {
    const points = plan.rows.lat.map((_, row) => this.map.project(plan.spot(row), 0));
    this.#world = { x: Float64Array.from(points, ({ x }) => x), y: Float64Array.from(points, ({ y }) => y) };
    this.show();
  }

  /** The rows' places, in the map's pixels at zoom 0. */
  get places() {
    return this.#world;
  }

  /** @param {((row: number) => Mark | null)[]} layers each gives a row's mark; the last lies on top */
  show(...layers) {
    this.#layers = layers;
    this.#canvas.hidden = !layers.length;
    this.#redraw();
  }

  #redraw() {
    cancelAnimationFrame(this.#frame);
    if (this.#layers.length) this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    const { map } = this;
    const [size, ratio] = [map.getSize(), Math.min(devicePixelRatio, 2)];
    const [width, height] = [Math.ceil(size.x * ratio), Math.ceil(size.y * ratio)];
    if (!width || !height) return;
    if (this.#image.width !== width || this.#image.height !== height) {
      Object.assign(this.#canvas, { width, height }).style.width = `${size.x}px`;
      this.#image = new ImageData(width, height);
    }
    const pixels = pixelsOf(this.#image);
    pixels.values.fill(0);
    L.DomUtil.setPosition(this.#canvas, map.containerPointToLayerPoint([0, 0]));
    const [corner, scale] = [map.getPixelBounds().getTopLeft().multiplyBy(ratio), 2 ** map.getZoom() * ratio];
    const unit = Math.min(Math.max(1.2 * (map.getZoom() - 10.5), 2), 5) * ratio;
    /** @type {Map<Mark, Pixels>} */
    const stamps = new Map();
    const columns = Math.ceil(width / unit);
    for (const markOf of this.#layers) {
      const drawn = new Uint8Array(columns * Math.ceil(height / unit)); // of marks that all but coincide, one will do
      for (let row = 0; row < this.#world.x.length; row++) {
        const x = this.#world.x[row] * scale - corner.x;
        const y = this.#world.y[row] * scale - corner.y;
        const cell = Math.floor(y / unit) * columns + Math.floor(x / unit);
        const mark = x >= 0 && y >= 0 && x < width && y < height && !drawn[cell] && markOf(row);
        if (!mark) continue;
        drawn[cell] = 1;
        let image = stamps.get(mark);
        if (!image) {
          image = stamp(mark, Math.round(mark.size * unit));
          stamps.set(mark, image);
        }
        copy(image, pixels, x, y);
      }
    }
    penOf(this.#canvas).putImageData(this.#image, 0, 0);
  }
}
