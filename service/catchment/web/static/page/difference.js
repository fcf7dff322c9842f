// Two plans side by side: their figures, the postcodes that differ, and one map that switches between them.

/** @import { DifferenceMap, PlanFigures, Side } from "../api/plan-types.js" */
/** @import { Job, MapResult } from "../api/types.js" */
/** @import { Column } from "../ui/lists.js" */
import { Plan } from "../map/plan.js";
import { PlanMap } from "../map/plan-map.js";
import { t } from "../text/catalogue.js";
import { metres, whole } from "../text/format.js";
import { byId, el, fill, link, paragraph, select } from "../ui/dom.js";
import { table } from "../ui/lists.js";

/** @type {Side[]} */
export const SIDES = ["before", "after"];
const POSTCODES_NAMED = 40;

/** @type {Record<Side, Plan>} */
let plans;
/** @type {PlanMap} */
let map;
/** The rows that are marked on the map. @type {number[]} */
let marked = [];

/** @param {string} name */
const choice = (name) => select(`[name=${name}]:checked`, HTMLInputElement).value;

/**
 * One side as the map knows a plan, with the other side as its current plan. Both have the same outline.
 * @param {Job} job
 * @param {DifferenceMap} data
 * @param {Side} side
 */
function planOf(job, data, side) {
  const [own, other] = [data[side], data[side === "before" ? "after" : "before"]];
  const current = other.shops.map((shop, row) => (own.shops[row] < 0 ? -1 : shop));
  const postcodes = { ...data.postcodes, new: own.shops, nearest: own.shops, current };
  const drawn = { ...data, retailers: own.retailers, areas: { nearest: data.after.areas, new: own.areas }, postcodes };
  return new Plan(job, /** @type {MapResult} */ (/** @type {unknown} */ (drawn)));
}

function draw() {
  map.open(plans[/** @type {Side} */ (choice("side"))]);
  map.draw("new", choice("side-flow"), true);
  map.highlight({ rows: marked });
}

/** Marks these rows, and says under the map where they go. @param {number[]} rows */
function mark(rows, zoomIn = false) {
  const { after } = plans;
  const codes = after.postcodesOf(rows).sort();
  const named = codes.slice(0, POSTCODES_NAMED).join(", ") + (codes.length > POSTCODES_NAMED ? ", …" : "");
  const routes = rows.map((row) => {
    const [from, to] = SIDES.map((side) => plans[side].shopOf(row, "new")?.label ?? t("two.no_shop"));
    return from === to ? t("two.stays", { shop: to }) : t("two.goes", { from, to });
  });
  marked = rows;
  fill(byId("two-plans-marked"), rows.length ? `${[...new Set(routes)].join("; ")}: ${named}` : t("two.hint"));
  map.highlight({ rows });
  if (zoomIn) map.reveal(rows.map(after.spot, after), 0, true);
}

/** @param {Record<Side, PlanFigures>} summary */
function figures({ before, after }) {
  /** @type {[string, (side: PlanFigures) => string][]} */
  const rows = [
    [t("column.trip"), (side) => metres(side.average_distance_m)],
    [t("column.over"), (side) => whole(side.overloaded_retailers)],
    [t("two.in_use"), (side) => whole(side.retailers_in_use)],
  ];
  return table(rows, [
    ["column.plan", ([label]) => label],
    ["two.before", ([, figure]) => figure(before), "figure"],
    ["two.after", ([, figure]) => figure(after), "figure"],
  ]);
}

/** @param {Plan} after */
function transfers(after) {
  /** @type {Column<ReturnType<Plan["transfers"]>[number]>[]} */
  const columns = [
    ["column.from", ({ from }) => from?.label],
    ["column.to", ({ to }) => to?.label],
    ["column.postcodes", ({ rows }) => link(whole(after.postcodesOf(rows).length), () => mark(rows, true)), "figure"],
    ["column.parcels", ({ rows }) => whole(rows.reduce((sum, row) => sum + after.rows.parcels[row], 0)), "figure"],
  ];
  return after.moved.length ? table(after.transfers(), columns) : null;
}

/** @param {Job} job @param {DifferenceMap} data */
export function showDifference(job, data) {
  plans = { before: planOf(job, data, "before"), after: planOf(job, data, "after") };
  map ??= new PlanMap(byId("two-plans-map"), plans.after, {
    onShop: ({ retailer_id: id }) =>
      mark(plans.after.moved.filter((row) => SIDES.some((side) => plans[side].shopOf(row, "new")?.retailer_id === id))),
    onSpot: (spot) => mark(plans.after.find(plans.after.nearestPostcode(spot))),
  });
  const lines = data.lines.map((line) => paragraph(line, "muted"));
  fill(byId("two-plans-summary"), el("h3", {}, data.headline), lines, figures(data.summary));
  fill(byId("two-plans-list"), transfers(plans.after));
  byId("two-plans-flows").hidden = !plans.after.split;
  marked = [];
  draw();
  mark([]);
}

byId("two-plans-sides").onchange = byId("two-plans-flows").onchange = draw;
