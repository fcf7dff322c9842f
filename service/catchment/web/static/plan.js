// What the page knows about a result. A view is "nearest", "current" or "new".

const TOLERANCE_M3 = 1e-7;
const NEARLY_FULL = 0.95;
const LOAD = { nearest: "nearest_rule_load_m3", current: "current_load_m3", new: "load_m3" };
const TRIP = { nearest: "nearest_distance_m", current: "current_distance_m", new: "average_distance_m" };

export class Plan {
  /** `data` is the job's result in the format `map`. */
  constructor(job, data) {
    Object.assign(this, { job, data, summary: data.summary, rows: data.postcodes });
    this.shops = data.retailers.features.map(({ properties, geometry }) => ({
      ...properties,
      label: properties.name ? `${properties.name} (${properties.retailer_id})` : properties.retailer_id,
      spot: [geometry.coordinates[1], geometry.coordinates[0]],
    }));
    this.shopById = new Map(this.shops.map((shop) => [shop.retailer_id, shop]));
    this.scored = job.operation === "evaluate";
    if (this.scored) this.#callItCurrent();
    this.split = this.rows.flow[0] !== "both";
    this.views = ["nearest", data.areas.current && "current", !this.scored && "new"].filter(Boolean);
    this.mainView = this.views.at(-1);
    this.moved = this.where((row) => this.rows.current[row] >= 0 && this.rows.current[row] !== this.rows.new[row]);
  }

  /** A score has one plan, which the service sends as its result, and which users know as the current plan. */
  #callItCurrent() {
    this.data.areas.current = this.data.areas.new;
    this.rows.current = this.rows.new;
    this.summary[TRIP.current] = this.summary[TRIP.new];
    for (const shop of this.shops) shop[LOAD.current] = shop[LOAD.new];
  }

  where(test) {
    return [...this.rows.postcode.keys()].filter(test);
  }

  spot(row) {
    return [this.rows.lat[row], this.rows.lon[row]];
  }

  /** The shop of a row in a view, if it has one. */
  shopOf(row, view) {
    return this.shops[this.rows[view][row]];
  }

  averageTrip(view) {
    return this.summary[TRIP[view]];
  }

  /** How full a shop is in a view. */
  fullness(shop, view) {
    const load = shop[LOAD[view]];
    const utilisation = shop.usable_m3 > 0 ? load / shop.usable_m3 : null;
    let state = utilisation === null || utilisation >= NEARLY_FULL ? "full" : "room";
    if (load > shop.usable_m3 + TOLERANCE_M3) state = "over";
    if (shop.closed) state = "closed";
    return { load, utilisation, state };
  }

  overloaded(view) {
    return this.shops.filter((shop) => this.fullness(shop, view).state === "over").length;
  }

  /** The rows of a postcode, of all postcodes that start so, or of the wider area that holds it. */
  find(query) {
    const code = query.replace(/\s/g, "").toUpperCase();
    if (!/^\d{4}[A-Z]{0,2}$/.test(code)) return [];
    return this.where((row) => this.rows.postcode[row].startsWith(code) || code.startsWith(this.rows.postcode[row]));
  }

  findShop(query) {
    const words = query.trim().toLowerCase();
    return this.shopById.get(query.trim()) ?? this.shops.find((shop) => shop.label.toLowerCase().includes(words));
  }

  nearestPostcode({ lat, lng }) {
    const narrowing = Math.cos((lat * Math.PI) / 180);
    const gaps = this.rows.lat.map((north, row) => Math.hypot(north - lat, (this.rows.lon[row] - lng) * narrowing));
    return this.rows.postcode[gaps.reduce((best, gap, row) => (gap < gaps[best] ? row : best), 0)];
  }

  /** The moved rows per pair of shops, the largest group first. */
  transfers() {
    const pairs = new Map();
    for (const row of this.moved) {
      const key = `${this.rows.current[row]} ${this.rows.new[row]}`;
      if (!pairs.has(key)) pairs.set(key, { from: this.shopOf(row, "current"), to: this.shopOf(row, "new"), rows: [] });
      pairs.get(key).rows.push(row);
    }
    return [...pairs.values()].sort((a, b) => b.rows.length - a.rows.length);
  }

  postcodesOf(rows) {
    return [...new Set(rows.map((row) => this.rows.postcode[row]))];
  }
}
