// The map. Areas and postcodes are drawn on one canvas; only the shops are elements.

/** @import { Area, View } from "../api/types.js" */
/** @import { Plan, Shop, Spot } from "./plan.js" */
import { t } from "../text/catalogue.js";
import { el } from "../ui/dom.js";
import * as L from "./leaflet.js";
import { arrange, Pin } from "./pins.js";

/** @typedef {{ shop?: Shop | null, rows?: number[], linesTo?: Shop[] }} Marks */

const MOST_DOTS = 20_000;
const SAME_PLACE_DEGREES = 1e-4;
const INK = "#1c2a30";
const MOVED = { radius: 2, stroke: false, fillColor: "#4a2a85", fillOpacity: 0.6, interactive: false };
const FOUND = { radius: 5, color: INK, weight: 2, fillColor: "#fff", fillOpacity: 1, interactive: false };

document.head.append(el("link", { rel: "stylesheet", href: new URL("map.css", import.meta.url).href }));

/** @type {(layer: L.Layer) => Area} */
const areaOf = (layer) => /** @type {L.Polygon} */ (layer).feature?.properties;

export class PlanMap {
  /** @type {Map<Shop, HTMLElement>} */
  symbols = new Map();
  /** @type {Pin[]} */
  #shops = [];
  /** @type {Shop | null} */
  chosen = null;
  /** @type {L.LatLngBounds | null} */
  bounds = null;

  /**
   * @param {HTMLElement} container with the street map's address in `data-tiles`, and its source in `data-credit`
   * @param {Plan} plan
   * @param {{ onShop: (shop: Shop) => void, onSpot: (spot: L.LatLng) => void }} listeners
   */
  constructor(container, plan, { onShop, onSpot }) {
    this.container = container;
    this.plan = plan;
    this.onShop = onShop;
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.map = L.map(container, { preferCanvas: true, zoomSnap: 0.1, minZoom: 6, maxZoom: 18, zoomAnimation: !calm });
    this.map.zoomControl.remove();
    L.control.zoom({ zoomInTitle: t("zoom_in"), zoomOutTitle: t("zoom_out") }).addTo(this.map);
    this.map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false }).addTo(this.map);
    this.tiles = L.tileLayer(container.dataset.tiles ?? "", {
      attribution: el("span", {}, container.dataset.credit).outerHTML,
    });
    this.areas = L.geoJSON(null, { style: (area) => this.#areaStyle(area?.properties) }).addTo(this.map);
    /** @param {L.Layer} area */
    const owner = (area) => el("span", {}, this.plan.shopById.get(areaOf(area).retailer_id)?.label);
    this.areas.bindTooltip(owner, { sticky: true, direction: "top", offset: [0, -6] });
    this.areas.on("click", (event) => onSpot(event.latlng));
    this.dots = L.layerGroup().addTo(this.map);
    this.pins = L.layerGroup().addTo(this.map);
    this.found = L.layerGroup().addTo(this.map);
    this.map.on("zoomend", () => this.#arrangeShops());
    // A hidden map has no size, and would be off its centre when it is shown again.
    new ResizeObserver(() => container.clientWidth && this.map.invalidateSize({ pan: false })).observe(container);
  }

  /** @param {Area} area */
  #areaStyle({ over_capacity: over, retailer_id: id }) {
    const colour = this.plan.colourOf(this.plan.shopById.get(id));
    const fillOpacity = this.map.hasLayer(this.tiles) ? 0.5 : 1;
    const style = over
      ? { fillColor: "#f2b9b2", color: "#b3261e", weight: 1.2, dashArray: "4 3" }
      : { fillColor: colour, color: "#fff", weight: 1, dashArray: undefined };
    return { ...style, fillOpacity, ...(id === this.chosen?.retailer_id && { color: INK, weight: 2 }) };
  }

  #arrangeShops() {
    if (!this.bounds) return;
    const size = this.map.project(this.bounds.getNorthEast()).subtract(this.map.project(this.bounds.getSouthWest()));
    arrange(this.map, this.#shops, Math.sqrt(Math.abs(size.x * size.y) / this.plan.shops.length));
  }

  /** @param {number[]} rows @param {L.CircleMarkerOptions} style @param {L.LayerGroup} layer */
  #dot(rows, style, layer) {
    const step = Math.ceil(rows.length / MOST_DOTS);
    for (let at = 0; at < rows.length; at += step) layer.addLayer(L.circleMarker(this.plan.spot(rows[at]), style));
  }

  /**
   * Shows a plan. If the region is the same, the map stays where it is.
   * @param {Plan} plan
   */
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
    this.container.toggleAttribute("data-choice", Boolean(plan.data.choice));
    this.map.invalidateSize();
    if (!same) this.map.fitBounds(bounds, { padding: [12, 12], animate: false, maxZoom: 16 });
  }

  /** @param {View} view @param {string} flow @param {boolean} withMoves */
  draw(view, flow, withMoves) {
    const { plan } = this;
    /** @param {string} name */
    const inFlow = (name) => name === "both" || name === flow;
    for (const layer of [this.areas, this.dots, this.pins]) layer.clearLayers();
    this.symbols.clear();
    for (const area of plan.data.areas[view]?.features ?? [])
      if (inFlow(area.properties.flow)) this.areas.addData(area);
    const moved = withMoves ? plan.moved.filter((row) => inFlow(plan.rows.flow[row])) : [];
    this.#dot(moved, MOVED, this.dots);
    const largest = Math.max(...plan.shops.map((shop) => shop.capacity_m3)) || 1;
    this.#shops = plan.shops.map((shop) => new Pin(shop, plan.fullness(shop, view), largest));
    this.#arrangeShops();
    for (const { shop, symbol, marker } of this.#shops) {
      this.symbols.set(shop, symbol);
      this.pins.addLayer(marker.on("click", () => this.onShop(shop)));
    }
  }

  /** @param {(shop: Shop) => boolean} isEdited */
  markEdited(isEdited) {
    for (const [shop, element] of this.symbols) element.classList.toggle("edited", isEdited(shop));
  }

  /**
   * Marks a shop with its area, or some rows with a line to each of `linesTo`. With neither, clears the marks.
   * @param {Marks} marks
   */
  highlight({ shop = null, rows = [], linesTo = [] } = {}) {
    this.chosen = shop;
    for (const [each, element] of this.symbols) element.classList.toggle("chosen", each === shop);
    this.areas.resetStyle();
    const own = this.areas.getLayers().filter((area) => areaOf(area).retailer_id === shop?.retailer_id);
    for (const layer of [...own, ...this.dots.getLayers()]) /** @type {L.Path} */ (layer).bringToFront();
    this.found.clearLayers();
    for (const { spot } of linesTo) {
      this.found.addLayer(L.polyline([this.plan.spot(rows[0]), spot], { color: INK, weight: 2, interactive: false }));
    }
    this.#dot(rows, FOUND, this.found);
  }

  /**
   * Brings the spots into sight, to the left of a card that is `cardPx` wide.
   * @param {Spot[]} spots
   * @param {number} cardPx
   * @param {boolean} zoomIn
   */
  reveal(spots, cardPx, zoomIn) {
    const room = cardPx < this.container.clientWidth / 2 ? cardPx : 0;
    /** @type {L.FitBoundsOptions} */
    const padding = { paddingTopLeft: [50, 50], paddingBottomRight: [room + 50, 50], animate: false };
    if (zoomIn) this.map.fitBounds(L.latLngBounds(spots), { ...padding, maxZoom: 15 });
    else this.map.panInside(spots[0], padding);
  }

  /** @param {boolean} wanted */
  showTiles(wanted) {
    if (wanted) this.tiles.addTo(this.map);
    else this.tiles.remove();
    this.areas.resetStyle();
  }
}
