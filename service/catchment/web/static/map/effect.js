// What moving some rows would do to the shops on both sides, on top of the steps already taken.

/** @import { Borders } from "./borders.js" */
/** @import { Plan } from "./plan.js" */

/** @typedef {{ shop: number, parcels: number, before: number, after: number }} Side  Its change in parcels, and its loads. */

const METRES_PER_DEGREE = { north: 111_270, east: 111_550 }; // at the latitude of the Netherlands; east before narrowing

/**
 * The listed distance, or else the straight line.
 * @param {Plan} plan
 * @param {number} row
 * @param {number} shop
 */
function trip({ rows, shops, data }, row, shop) {
  const [north, east] = shops[shop].spot;
  const up = (north - rows.lat[row]) * METRES_PER_DEGREE.north;
  const across = (east - rows.lon[row]) * METRES_PER_DEGREE.east * Math.cos(((north + rows.lat[row]) * Math.PI) / 360);
  return data.rules.distances[rows.postcode[row]]?.[shop] ?? Math.sqrt(up * up + across * across);
}

/** The shops that have these rows, the one with most first. @param {Borders} borders @param {number[]} rows */
export function owners(borders, rows) {
  const counts = new Int32Array(borders.plan.shops.length);
  for (const row of rows) if (borders.shops[row] >= 0) counts[borders.shops[row]]++;
  return [...counts.keys()].filter((shop) => counts[shop]).sort((a, b) => counts[b] - counts[a]);
}

/**
 * All shops, from the nearest to these rows. A sample of the rows decides that.
 * @param {Plan} plan
 * @param {number[]} rows
 */
export function shopsAround(plan, rows) {
  const sample = rows.filter((_, at) => at % Math.ceil(rows.length / 20) === 0);
  const sums = plan.shops.map((_, shop) => sample.reduce((sum, row) => sum + trip(plan, row, shop), 0));
  return [...sums.keys()].sort((a, b) => sums[a] - sums[b]);
}

/** Each shop's load after the steps. @param {Borders} borders */
function loads({ plan, planned, shops }) {
  const all = plan.shops.map((shop) => plan.fullness(shop, plan.mainView).load);
  for (let row = 0; row < shops.length; row++) {
    if (shops[row] === planned[row]) continue;
    if (planned[row] >= 0) all[planned[row]] -= plan.rows.volume_m3[row];
    if (shops[row] >= 0) all[shops[row]] += plan.rows.volume_m3[row];
  }
  return all;
}

/**
 * The shop that takes and those that give, and the average trip per parcel of the rows that had a shop.
 * @param {Borders} borders
 * @param {number[]} rows
 * @param {number} target
 */
export function effectOfMove(borders, rows, target) {
  const { plan } = borders;
  /** @type {Side[]} */
  const sides = loads(borders).map((load, shop) => ({ shop, parcels: 0, before: load, after: load }));
  const sums = { parcels: 0, before: 0, after: 0 };
  for (const row of rows) {
    const [source, parcels, volume] = [borders.shops[row], plan.rows.parcels[row], plan.rows.volume_m3[row]];
    if (source === target || !borders.mayUse(row, target)) continue;
    sides[target].parcels += parcels;
    sides[target].after += volume;
    if (source < 0) continue;
    sides[source].parcels -= parcels;
    sides[source].after -= volume;
    sums.parcels += parcels;
    sums.before += parcels * trip(plan, row, source);
    sums.after += parcels * trip(plan, row, target);
  }
  const shown = [...(target < 0 ? [] : [target]), ...owners(borders, rows).filter((shop) => shop !== target)];
  return {
    sides: shown.map((shop) => sides[shop]),
    trips: sums.parcels ? { before: sums.before / sums.parcels, after: sums.after / sums.parcels } : null,
  };
}
