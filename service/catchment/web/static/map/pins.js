// The shops on the map. A symbol steps aside for another, with a line to its place, and has its name where that fits.

/** @import { Fullness, Shop } from "./plan.js" */
import { t } from "../text/catalogue.js";
import { el } from "../ui/dom.js";
import * as L from "./leaflet.js";
import { Placement } from "./placement.js";
import { fullnessText, symbol } from "./symbols.js";

const LARGEST_PX = 34;
const SMALL_PX = 13;
const SMALLEST_PX = 7;
const GAP_PX = 2;
const RING_PX = 3;
const FEW_ANSWERS = 8;
/**
 * A shop in trouble, or in the headline of a choice, keeps its place and is the first to get its name.
 * @type {Record<string, number>}
 */
const IN_FRONT = { risky: 100, over: 200, answer: 300 };
/** Names show from this zoom, and before it where shops are this far apart. */
const NAMES = { zoom: 13, spacingPx: 110, font: "600 12px system-ui, sans-serif", widestPx: 170, heightPx: 15 };
const ruler = el("canvas").getContext("2d");
if (ruler) ruler.font = NAMES.font;

export class Pin {
  /** @param {Shop} shop @param {Fullness} fullness @param {number} largest the capacity of the largest shop */
  constructor(shop, fullness, largest) {
    this.shop = shop;
    this.rank = IN_FRONT[shop.isAnswer ? "answer" : fullness.state] ?? 0;
    this.size = Math.max(LARGEST_PX * Math.sqrt(shop.capacity_m3 / largest), SMALL_PX);
    this.symbol = symbol(fullness);
    this.symbol.classList.toggle("picked", shop.isPicked);
    this.symbol.dataset.shop = shop.retailer_id;
    this.symbol.style.setProperty("--size", `${this.size}px`);
    this.leader = el("span", { className: "pin-leader", hidden: true });
    this.name = el("span", { className: "pin-name", hidden: true, ariaHidden: "true" }, shop.name || shop.retailer_id);
    this.name.style.font = NAMES.font;
    this.nameWidth = Math.min((ruler?.measureText(this.name.textContent).width ?? Infinity) + 6, NAMES.widestPx);
    const html = el("div", {}, this.leader, this.symbol, this.name);
    const icon = L.divIcon({ html, className: "pin", iconSize: [0, 0] });
    const risk = fullness.runsOut ? [el("br"), t("runs_out", { often: fullness.runsOut })] : [];
    const tip = () => el("div", {}, el("strong", {}, shop.label), el("br"), fullnessText(fullness), ...risk);
    this.marker = L.marker(shop.spot, { icon, keyboard: false, riseOnHover: true, zIndexOffset: this.rank });
    this.marker.bindTooltip(tip, { direction: "top" });
  }

  /** @param {number} right @param {number} down */
  shift(right, down) {
    Object.assign(this.symbol.style, { left: `${right}px`, top: `${down}px` });
    Object.assign(this.leader.style, {
      width: `${Math.hypot(right, down)}px`,
      rotate: `${Math.atan2(down, right)}rad`,
    });
    this.leader.hidden = !right && !down;
    L.Util.setOptions(this.marker.getTooltip(), { offset: [right, down - 12] });
  }

  /** @param {number[] | undefined} shift from the symbol's centre; without it the name is hidden */
  showName(shift) {
    this.name.hidden = !shift;
    if (!shift) return;
    const { left, top } = this.symbol.style;
    Object.assign(this.name.style, { left, top, margin: `${shift[1]}px ${shift[0]}px`, width: `${this.nameWidth}px` });
  }
}

/**
 * Lays the pins out for the map's zoom. Symbols shrink where the shops would crowd each other.
 * @param {L.Map} map
 * @param {Pin[]} pins
 * @param {number} spacing the usual distance between shops, in pixels
 */
export function arrange(map, pins, spacing) {
  const scale = Math.min(Math.max(spacing / 130, 0.25), 1);
  map.getContainer().style.setProperty("--scale", String(scale));
  const room = new Placement();
  const named = map.getZoom() >= NAMES.zoom || spacing >= NAMES.spacingPx;
  const inTurn = pins.toSorted((a, b) => b.rank - a.rank || b.size - a.size);
  /** @param {Pin} pin */
  const place = (pin) => {
    const { x, y } = map.project(pin.shop.spot).round();
    const across = Math.max(pin.size * scale, SMALLEST_PX) + GAP_PX + (pin.shop.isPicked ? 2 * RING_PX : 0);
    const [right, down] = room.shift({ x, y, width: across, height: across });
    pin.shift(right, down);
    return { x: x + right, y: y + down, width: across, height: across };
  };
  // The few shops that answer a choice get their names before the other symbols take the room.
  const answers = inTurn.filter(({ shop }) => shop.isAnswer).length;
  const first = inTurn.splice(0, answers <= FEW_ANSWERS ? answers : 0);
  for (const group of [first, inTurn]) {
    const boxes = group.map(place);
    for (const [at, pin] of group.entries())
      pin.showName(named ? room.beside(boxes[at], pin.nameWidth, NAMES.heightPx) : undefined);
  }
}
