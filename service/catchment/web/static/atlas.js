// The map. Areas and postcodes are drawn on one canvas; only the shops are elements.

import { el } from "./dom.js";
import * as L from "./leaflet/leaflet-src.esm.js";
import { share, t } from "./words.js";

const AREA_COLOURS = ["#bcd9e6", "#cfe3bd", "#f1e3b4", "#d5cdea", "#b9e0d5", "#e3d5c5", "#c5d0ee", "#dde0d6"];
const LARGEST_SHOP_PX = 34;
const MOST_DOTS = 20_000;
const SAME_PLACE_DEGREES = 1e-4;
const INK = "#1c2a30";
const MOVED = { radius: 2, stroke: false, fillColor: "#4a2a85", fillOpacity: 0.6, interactive: false };
const FOUND = { radius: 5, color: INK, weight: 2, fillColor: "#fff", fillOpacity: 1, interactive: false };

/** A shop's symbol, for the map and for lists. */
export function symbol({ state, utilisation }) {
  const element = el("span", { className: `shop ${state}` });
  element.style.setProperty("--load", Math.min(utilisation ?? 1, 1));
  return element;
}

export function fullnessText({ state, utilisation }) {
  const words = t(`state.${state}`);
  return utilisation === null ? words : `${share(utilisation)} · ${words}`;
}

export class Atlas {
  constructor(container, { onShop, onSpot }) {
    Object.assign(this, { container, onShop, symbols: new Map() });
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.map = L.map(container, { preferCanvas: true, zoomSnap: 0.1, minZoom: 6, maxZoom: 18, zoomAnimation: !calm });
    this.map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false }).addTo(this.map);
    this.tiles = L.tileLayer(container.dataset.tiles, {
      attribution: el("span", {}, container.dataset.credit).outerHTML,
    });
    this.areas = L.geoJSON(null, { style: (area) => this.#areaStyle(area.properties) }).addTo(this.map);
    const owner = (area) => el("span", {}, this.plan.shopById.get(area.feature.properties.retailer_id).label);
    this.areas.bindTooltip(owner, { sticky: true, direction: "top", offset: [0, -6] });
    this.areas.on("click", (event) => onSpot(event.latlng));
    [this.dots, this.pins, this.found] = [1, 2, 3].map(() => L.layerGroup().addTo(this.map));
    this.map.on("zoomend", () => this.#scaleShops());
    new ResizeObserver(() => this.map.invalidateSize({ pan: false })).observe(container);
  }

  #areaStyle({ over_capacity: over, retailer_id: id }) {
    const colour = this.colours.get(id);
    const fillOpacity = this.map.hasLayer(this.tiles) ? 0.5 : 1;
    const style = over
      ? { fillColor: "#f2b9b2", color: "#b3261e", weight: 1.2, dashArray: "4 3" }
      : { fillColor: AREA_COLOURS[colour % AREA_COLOURS.length], color: "#fff", weight: 1, dashArray: null };
    return { ...style, fillOpacity, ...(id === this.chosen?.retailer_id && { color: INK, weight: 2 }) };
  }

  /** Symbols shrink where the shops would crowd each other. */
  #scaleShops() {
    if (!this.bounds) return;
    const size = this.map.project(this.bounds.getNorthEast()).subtract(this.map.project(this.bounds.getSouthWest()));
    const spacing = Math.sqrt(Math.abs(size.x * size.y) / this.plan.shops.length);
    this.container.style.setProperty("--scale", Math.min(Math.max(spacing / 130, 0.25), 1));
  }

  #pin(shop, fullness, largest) {
    const html = symbol(fullness);
    html.dataset.shop = shop.retailer_id;
    html.style.setProperty("--size", `${Math.max(LARGEST_SHOP_PX * Math.sqrt(shop.capacity_m3 / largest), 13)}px`);
    this.symbols.set(shop, html);
    const icon = L.divIcon({ html, className: "pin", iconSize: [0, 0] });
    const tip = () => el("div", {}, el("strong", {}, shop.label), el("br"), fullnessText(fullness));
    return L.marker(shop.spot, { icon, keyboard: false, riseOnHover: true })
      .bindTooltip(tip, { direction: "top", offset: [0, -12] })
      .on("click", () => this.onShop(shop));
  }

  #dot(rows, style, layer) {
    const step = Math.ceil(rows.length / MOST_DOTS);
    for (let at = 0; at < rows.length; at += step) layer.addLayer(L.circleMarker(this.plan.spot(rows[at]), style));
  }

  /** Shows a plan. If the region is the same, the map stays where it is and the areas keep their colours. */
  open(plan) {
    const [west, south, east, north] = plan.data.bbox;
    const bounds = L.geoJSON(plan.data.areas.nearest)
      .getBounds()
      .extend([
        [south, west],
        [north, east],
      ]);
    const same = this.bounds?.equals(bounds, SAME_PLACE_DEGREES);
    Object.assign(this, { plan, bounds, chosen: null });
    this.colours = new Map([
      ...plan.shops.map((shop) => [shop.retailer_id, shop.colour]),
      ...(same ? this.colours : []),
    ]);
    this.map.invalidateSize();
    if (!same) this.map.fitBounds(bounds, { padding: [12, 12], animate: false, maxZoom: 16 });
    this.#scaleShops();
  }

  draw(view, flow, withMoves) {
    const { plan } = this;
    const inFlow = (name) => name === "both" || name === flow;
    for (const layer of [this.areas, this.dots, this.pins]) layer.clearLayers();
    this.symbols.clear();
    this.areas.addData(plan.data.areas[view].features.filter((area) => inFlow(area.properties.flow)));
    if (withMoves)
      this.#dot(
        plan.moved.filter((row) => inFlow(plan.rows.flow[row])),
        MOVED,
        this.dots,
      );
    const largest = Math.max(...plan.shops.map((shop) => shop.capacity_m3)) || 1;
    for (const shop of plan.shops) this.pins.addLayer(this.#pin(shop, plan.fullness(shop, view), largest));
  }

  markEdited(isEdited) {
    for (const [shop, element] of this.symbols) element.classList.toggle("edited", isEdited(shop));
  }

  /** Marks a shop with its area, or some rows with a line to each of `linesTo`. With neither, clears the marks. */
  highlight({ shop = null, rows = [], linesTo = [] } = {}) {
    this.chosen = shop;
    for (const [each, element] of this.symbols) element.classList.toggle("chosen", each === shop);
    this.areas.resetStyle();
    this.areas.eachLayer((area) => area.feature.properties.retailer_id === shop?.retailer_id && area.bringToFront());
    this.dots.eachLayer((dot) => dot.bringToFront());
    this.found.clearLayers();
    for (const { spot } of linesTo) {
      this.found.addLayer(L.polyline([this.plan.spot(rows[0]), spot], { color: INK, weight: 2, interactive: false }));
    }
    this.#dot(rows, FOUND, this.found);
  }

  /** Brings the spots into sight, to the left of a card that is `cardPx` wide. */
  reveal(spots, cardPx, zoomIn) {
    const room = cardPx < this.container.clientWidth / 2 ? cardPx : 0;
    const padding = { paddingTopLeft: [50, 50], paddingBottomRight: [room + 50, 50], animate: false };
    if (zoomIn) this.map.fitBounds(L.latLngBounds(spots), { ...padding, maxZoom: 15 });
    else this.map.panInside(spots[0], padding);
  }

  showTiles(wanted) {
    if (wanted) this.tiles.addTo(this.map);
    else this.tiles.remove();
    this.areas.resetStyle();
  }
}
