// Choosing postcodes on the map: a click or tap takes one, and a drag draws a lasso. Two fingers still move the map.
// The keyboard does the same at a cross in the middle: Space takes one, and Enter sets the lasso's corners.

/** @import { Places } from "./lasso.js" */
import { el } from "../ui/dom.js";
import { Lasso } from "./lasso.js";
import * as L from "./leaflet.js";

/** What a drag does. @typedef {"add" | "remove" | "pan"} Tool */

const DRAG_PX = 6;
const CLICK_REACH_PX = 60;
const ARROW_PX = 12;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Selector {
  /** 1 for each chosen row. */
  chosen = new Uint8Array();
  /** @type {Tool | null} */
  #tool = null;
  /** @type {Places} */
  #places = { x: new Float64Array(), y: new Float64Array() };
  /** The loop being drawn, and what was chosen before it. @type {{ lasso: Lasso, before: Uint8Array<ArrayBuffer> } | null} */
  #loop = null;
  /** @type {{ id: number, at: L.Point, dragged: boolean } | null} */
  #press = null;
  #line = L.polygon([], { renderer: L.svg(), className: "lasso", color: "#1c2a30", weight: 2, interactive: false });

  /** @param {L.Map} map @param {() => void} onChange */
  constructor(map, onChange) {
    this.map = map;
    this.onChange = onChange;
    const container = map.getContainer();
    container.append(el("span", { className: "crosshair" }));
    container.addEventListener("pointerdown", (event) => this.#down(event));
    container.addEventListener("keydown", (event) => this.#key(event), true);
    window.addEventListener("pointermove", (event) => this.#move(event));
    window.addEventListener("pointerup", (event) => this.#up(event));
    window.addEventListener("pointercancel", () => this.#press && this.#cancel());
  }

  /** @param {Places} places */
  open(places) {
    this.#cancel();
    this.#places = places;
    this.chosen = new Uint8Array(places.x.length);
  }

  /** @param {Tool | null} tool null gives the map its usual ways back */
  use(tool) {
    this.#cancel();
    this.#tool = tool;
    const { dragging, doubleClickZoom, boxZoom } = this.map;
    dragging[tool && tool !== "pan" ? "disable" : "enable"]();
    for (const handler of [doubleClickZoom, boxZoom]) handler[tool ? "disable" : "enable"]();
    this.map.getContainer().dataset.tool = tool ?? "";
  }

  get isDrawing() {
    return this.#loop !== null;
  }

  get rows() {
    const rows = [];
    for (let row = 0; row < this.chosen.length; row++) if (this.chosen[row]) rows.push(row);
    return rows;
  }

  /** @param {number[]} rows */
  choose(rows) {
    this.chosen = new Uint8Array(this.chosen.length);
    for (const row of rows) this.chosen[row] = 1;
    this.onChange();
  }

  /** @param {L.Point} point in the container */
  #placeAt(point) {
    return this.map.project(this.map.containerPointToLatLng(point), 0);
  }

  /** Takes the nearest postcode, or lets it go, with all that share its place. @param {L.Point} point */
  #toggle(point) {
    const [place, { x, y }] = [this.#placeAt(point), this.#places];
    const gaps = x.map((_, row) => (x[row] - place.x) ** 2 + (y[row] - place.y) ** 2);
    const least = gaps.reduce((a, b) => Math.min(a, b));
    if (Math.sqrt(least) * 2 ** this.map.getZoom() > CLICK_REACH_PX) return;
    const wanted = this.#tool !== "remove" && !this.chosen[gaps.indexOf(least)];
    this.chosen = this.chosen.map((was, row) => (gaps[row] === least ? Number(wanted) : was));
    this.onChange();
  }

  /** @param {L.Point} point */
  #extend(point) {
    const corner = this.#placeAt(point);
    if (this.#loop) this.#loop.lasso.add(corner);
    else this.#loop = { lasso: new Lasso(this.#places, corner), before: this.chosen };
    const { lasso, before } = this.#loop;
    const wanted = Number(this.#tool !== "remove");
    const chosen = lasso.inside();
    for (let row = 0; row < chosen.length; row++) chosen[row] = chosen[row] ? wanted : before[row];
    this.chosen = chosen;
    this.#line.setLatLngs(lasso.corners.map(({ x, y }) => this.map.unproject([x, y], 0))).addTo(this.map);
    this.onChange();
  }

  #finish() {
    const wasDrawing = this.isDrawing;
    this.#loop = this.#press = null;
    this.#line.remove();
    if (wasDrawing) this.onChange();
  }

  #cancel() {
    this.chosen = this.#loop?.before ?? this.chosen;
    this.#finish();
  }

  /** @param {PointerEvent} event */
  #down(event) {
    this.map.getContainer().classList.remove("by-keys");
    if (!event.isPrimary) return this.#cancel(); // a second finger
    const onControl = event.target instanceof Element && event.target.closest(".leaflet-control");
    if (!this.#tool || event.button || onControl) return;
    this.#finish();
    this.#press = { id: event.pointerId, at: this.map.mouseEventToContainerPoint(event), dragged: false };
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const press = this.#press;
    if (event.pointerId !== press?.id) return;
    const at = this.map.mouseEventToContainerPoint(event);
    if (at.distanceTo(press.at) < DRAG_PX) return;
    if (this.#tool !== "pan") for (const point of press.dragged ? [at] : [press.at, at]) this.#extend(point);
    Object.assign(press, { at, dragged: true });
  }

  /** @param {PointerEvent} event */
  #up(event) {
    if (event.pointerId !== this.#press?.id) return;
    const onShop = event.target instanceof Element && event.target.closest(".pin");
    if (!this.#press.dragged && !onShop) this.#toggle(this.#press.at);
    this.#finish();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const { key } = event;
    if (!this.#tool || event.target !== this.map.getContainer() || event.altKey || event.ctrlKey) return;
    const middle = this.map.getSize().divideBy(2);
    if (key in ARROWS) {
      this.map.panBy(L.point(ARROWS[key]).multiplyBy(ARROW_PX * (event.shiftKey ? 8 : 1)), { animate: false });
    } else if (key === " ") {
      this.#finish();
      this.#toggle(middle);
    } else if (key === "Enter") {
      if (this.#loop && this.#placeAt(middle).equals(L.point(this.#loop.lasso.end))) this.#finish();
      else this.#extend(middle);
    } else if (key === "Escape" && this.#loop) this.#cancel();
    else return;
    this.map.getContainer().classList.add("by-keys"); // after a click, the map need not count as :focus-visible
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}
