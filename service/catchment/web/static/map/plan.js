// A plan as the map shows it. A view is one of three plans: everyone to the nearest shop, the current one, the new one.
// With more demand there is a fourth, `first`: the usual plan when its first shops are over capacity.

/** @import { Job, MapResult, Peak, Retailer, View } from "../api/types.js" */
import { NEARLY_FULL, OFTEN, TOLERANCE_M3 } from "../api/constants.js";
import { shopLabel } from "../text/format.js";

/** @typedef {[latitude: number, longitude: number]} Spot */
/** @typedef {Retailer & { label: string, spot: Spot, isPicked: boolean, isAnswer: boolean }} Shop */
/** @typedef {"room" | "full" | "risky" | "over" | "closed" | "left_out" | "outside"} State */
/** @typedef {{ load: number, utilisation: number | null, state: State, runsOut: string | null }} Fullness */

const LOAD = /** @type {const} */ ({
  nearest: "nearest_rule_load_m3",
  current: "current_load_m3",
  new: "load_m3",
  first: "first_load_m3",
});
const TRIP = /** @type {const} */ ({
  nearest: "nearest_distance_m",
  current: "current_distance_m",
  new: "average_distance_m",
  first: "usual_distance_m",
});

/** @param {string} text */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export class Plan {
  /**
   * `data` is the job's result in the format `map`.
   * @param {Job} job
   * @param {MapResult} data
   */
  constructor(job, data) {
    this.job = job;
    this.data = data;
    this.summary = data.summary;
    this.rows = data.postcodes;
    const [picked, answer] = [new Set(data.choice?.chosen), new Set(data.choice?.answer)];
    /** @type {Shop[]} */
    this.shops = data.retailers.features.map(({ properties, geometry }) => ({
      ...properties,
      label: shopLabel(properties.retailer_id, properties.name),
      spot: [geometry.coordinates[1], geometry.coordinates[0]],
      isPicked: picked.has(properties.retailer_id),
      isAnswer: answer.has(properties.retailer_id),
    }));
    this.shopById = new Map(this.shops.map((shop) => [shop.retailer_id, shop]));
    this.scored = job.operation === "evaluate";
    if (this.scored) this.#callItCurrent();
    if (data.peak) this.#addFirst(data.peak);
    this.split = this.rows.flow[0] !== "both";
    this.views = /** @type {View[]} */ (
      ["nearest", data.areas.current && "current", !this.scored && "new"].filter(Boolean)
    );
    this.mainView = this.views[this.views.length - 1];
    this.moved = this.where((row) => this.rows.current[row] >= 0 && this.rows.current[row] !== this.rows.new[row]);
  }

  /** A score has one plan, which the service sends as its result, and which users know as the current plan. */
  #callItCurrent() {
    this.data.areas.current = this.data.areas.new;
    this.rows.current = this.rows.new;
    this.summary[TRIP.current] = this.summary[TRIP.new];
    for (const shop of this.shops) shop[LOAD.current] = shop[LOAD.new];
  }

  /** @param {Peak} peak */
  #addFirst({ retailers, first_percent: percent, usual_distance_m: trip }) {
    const usual = new Map(retailers.map((row) => [row.retailer_id, row.usual_load_m3]));
    this.summary[TRIP.first] = trip;
    for (const shop of this.shops) shop[LOAD.first] = (usual.get(shop.retailer_id) ?? 0) * (1 + (percent ?? 0) / 100);
  }

  /** @param {(row: number) => boolean} test */
  where(test) {
    return [...this.rows.postcode.keys()].filter(test);
  }

  /** The rows of this row's postcode: one, or with split flows two. @param {number} row */
  flowsOf(row) {
    return this.split ? [row - (row % 2), row - (row % 2) + 1] : [row];
  }

  /** @param {number} row @returns {Spot} */
  spot(row) {
    return [this.rows.lat[row], this.rows.lon[row]];
  }

  /**
   * The shop of a row in a view, if it has one.
   * @param {number} row
   * @param {View} view
   * @returns {Shop | undefined}
   */
  shopOf(row, view) {
    return this.shops[this.rows[view][row]];
  }

  /** @param {View} view */
  averageTrip(view) {
    return this.summary[TRIP[view]];
  }

  /**
   * How full a shop is in a view.
   * @param {Shop} shop
   * @param {View} view
   * @returns {Fullness}
   */
  fullness(shop, view) {
    const load = shop[LOAD[view]];
    const utilisation = shop.usable_m3 > 0 ? load / shop.usable_m3 : null;
    /** @type {Fullness["state"]} */
    let state = utilisation === null || utilisation >= NEARLY_FULL ? "full" : "room";
    const runsOut = view === this.mainView ? shop.runs_out : null; // the risk is known for that plan alone
    if (runsOut && (shop.overflow_risk ?? 0) >= OFTEN) state = "risky";
    if (load > shop.usable_m3 + TOLERANCE_M3) state = "over";
    if (shop.outside_area) state = "outside";
    if (shop.closed) state = shop.left_out ? "left_out" : "closed";
    return { load, utilisation, state, runsOut };
  }

  /** @param {View} view */
  overloaded(view) {
    return this.shops.filter((shop) => this.fullness(shop, view).state === "over").length;
  }

  /**
   * The rows of a postcode, of all postcodes that start so, or of the wider area that holds it.
   * @param {string} query
   */
  find(query) {
    const code = query.replace(/\s/g, "").toUpperCase();
    if (!/^\d{4}[A-Z]{0,2}$/.test(code)) return [];
    return this.where((row) => this.rows.postcode[row].startsWith(code) || code.startsWith(this.rows.postcode[row]));
  }

  /**
   * The shop with this id, or else all whose name or id has each of the words, accents aside.
   * @param {string} query
   */
  findShops(query) {
    const exact = this.shopById.get(query.trim());
    const words = plain(query).split(/\s+/);
    return exact ? [exact] : this.shops.filter((shop) => words.every((word) => plain(shop.label).includes(word)));
  }

  /** @param {string} query @returns {Shop | undefined} */
  findShop(query) {
    return this.findShops(query)[0];
  }

  /** @param {Shop | undefined} shop */
  colourOf(shop) {
    return this.data.palette[shop?.colour ?? 0];
  }

  /** @param {{ lat: number, lng: number }} place */
  nearestPostcode({ lat, lng }) {
    const narrowing = Math.cos((lat * Math.PI) / 180);
    const gaps = this.rows.lat.map((north, row) => Math.hypot(north - lat, (this.rows.lon[row] - lng) * narrowing));
    return this.rows.postcode[gaps.reduce((best, gap, row) => (gap < gaps[best] ? row : best), 0)];
  }

  /** The moved rows per pair of shops, the largest group first. */
  transfers() {
    /** @type {Map<string, { from?: Shop, to?: Shop, rows: number[] }>} */
    const pairs = new Map();
    for (const row of this.moved) {
      const key = `${this.rows.current[row]} ${this.rows.new[row]}`;
      if (!pairs.has(key)) pairs.set(key, { from: this.shopOf(row, "current"), to: this.shopOf(row, "new"), rows: [] });
      pairs.get(key)?.rows.push(row);
    }
    return [...pairs.values()].sort((a, b) => b.rows.length - a.rows.length);
  }

  /** @param {number[]} rows */
  postcodesOf(rows) {
    return [...new Set(rows.map((row) => this.rows.postcode[row]))];
  }
}
