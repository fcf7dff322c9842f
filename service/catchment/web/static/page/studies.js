// Results that are not a map: advice, scenarios, bounds and prepared workbooks.

/** @import { Advice, Gain, Job, LevelBounds, Outcome, Study } from "../api/types.js" */
/** @import { Column } from "../ui/lists.js" */
import { t } from "../text/catalogue.js";
import { change, cubic, exactCubic, fineMetres, percent, share, shopLabel, whole } from "../text/format.js";
import { byId, el, fill, link, paragraph } from "../ui/dom.js";
import { doubts, notices, table } from "../ui/lists.js";
import { calendarContent } from "./calendar.js";

/** @param {string} key */
const heading = (key) => el("h3", {}, t(key));
/** @template Item @param {Item[]} items @param {Column<Item>[]} columns @param {string} key */
const tableOr = (items, columns, key) => (items.length ? table(items, columns) : [paragraph(t(key))]);
/** @param {Study} result */
const warnings = (result) => (result.warnings?.length ? [heading("tab.warnings"), ...notices(result.warnings)] : []);

/** @param {Advice} result */
function advise({ advice, retailers }) {
  const names = new Map(retailers.map((shop) => [shop.retailer_id, shop.name]));
  const entries = [...advice.enlargements, ...advice.sites];
  const short = entries.some((entry) => entry.overload_relief_m3 > 0);
  /** @type {Column<Gain>[]} */
  const gains = [["column.saving", (entry) => fineMetres(entry.saving_m), "figure"]];
  if (entries.some((entry) => Math.abs(entry.unplaced_relief ?? 0) >= 0.5))
    gains.push(["column.placed", (entry) => whole(entry.unplaced_relief), "figure"]);
  if (short) gains.unshift(["column.relief", (entry) => cubic(entry.overload_relief_m3), "figure"]);
  const cure = advice.cure?.retailer_ids ?? [];
  const together = cure.map((id) => shopLabel(id, names.get(id))).join(", ");
  /** @type {Column<Advice["advice"]["enlargements"][number]>[]} */
  const enlargements = [
    ["column.shop", ({ retailer_id: id }) => shopLabel(id, names.get(id))],
    ["column.extra", (entry) => exactCubic(entry.extra_capacity_m3), "figure"],
    ...gains,
  ];
  /** @type {Column<Advice["advice"]["sites"][number]>[]} */
  const sites = [
    ["column.near", (site) => site.postcode],
    ["column.capacity", (site) => exactCubic(site.capacity_m3), "figure"],
    ["column.postcodes", (site) => site.catchment.length, "figure"],
    ...gains,
  ];
  return [
    paragraph(t("advise.note"), "muted"),
    heading("advise.space"),
    cure.length > 1 && paragraph(t("advise.together", { shops: together })),
    ...tableOr(advice.enlargements, enlargements, "advise.none"),
    heading("advise.sites"),
    ...tableOr(advice.sites, sites, "advise.none"),
  ];
}

/** @param {Study} result @param {(scenario: string) => unknown} onMap */
function compare(result, onMap) {
  /** @param {Outcome} row */
  const show = ({ scenario: name }) =>
    Object.assign(
      link(t("scenario.show"), () => onMap(name)),
      { ariaLabel: t("scenario.show.named", { name }) },
    );
  /** @type {Column<Outcome>} */
  const split = ["column.split", (row) => share(row.split_share), "figure"];
  /** @type {Column<Outcome>[]} */
  const columns = [
    [
      "column.scenario",
      (row) => [
        el("strong", {}, row.scenario),
        row.description !== row.scenario && paragraph(row.description, "muted"),
        show(row),
      ],
    ],
    ["column.trip", (row) => fineMetres(row.average_distance_m), "figure"],
    ["column.change", (row) => change(row.distance_change_m), "figure"],
    ["column.moved", (row) => whole(row.moved_postcodes), "figure"],
    ["column.over", (row) => whole(row.overloaded_retailers), "figure"],
    ["column.no_place", (row) => whole(row.unplaced_parcels), "figure"],
    ...(result.scenarios.some((row) => row.split_share != null) ? [split] : []),
    ["column.overflow", (row) => percent(row.growth_until_overflow_percent), "figure"],
    ["column.no_plan", (row) => percent(row.growth_until_no_plan_percent), "figure"],
  ];
  return [...table(result.scenarios, columns), paragraph(t("compare.note"), "muted"), ...warnings(result)];
}

/** @param {Study} result */
function bounds(result) {
  /** @type {Column<LevelBounds>[]} */
  const columns = [
    ["column.level", (row) => row.level.toUpperCase()],
    ["column.areas", (row) => whole(row.elements), "figure"],
    ["column.nearest", (row) => fineMetres(row.nearest_m), "figure"],
    ["column.divided", (row) => fineMetres(row.lp_m), "figure"],
    ["column.bound", (row) => fineMetres(row.integer.bound_m), "figure"],
    ["column.best", (row) => fineMetres(row.integer.best_m), "figure"],
    ["column.proven", (row) => t(row.integer.proven ? "yes" : "no"), "figure"],
  ];
  const notes = result.levels
    .filter((row) => row.note)
    .map((row) => paragraph(`${row.level.toUpperCase()}: ${row.note}`, "muted"));
  return [...table(result.levels, columns), ...notes, ...warnings(result)];
}

/** @param {Study} result */
const prepared = (result) => [...(result.summary?.lines ?? []).map((line) => paragraph(line)), ...warnings(result)];

/**
 * `result` is the job's JSON. `download` fetches its workbook, if it has one.
 * @param {Job} job
 * @param {Study} result
 * @param {() => unknown} download
 * @param {(scenario: string) => unknown} onMap
 */
export function showStudy(job, result, download, onMap, ofShownPlan = false) {
  const calendar = () => calendarContent(result, ofShownPlan);
  const content = { advise, compare, bounds, calendar }[job.operation] ?? prepared;
  const button =
    job.formats.includes("xlsx") && el("button", { className: "primary", onclick: download }, t("download.study"));
  fill(byId("study-title"), t(`operation.${job.operation}`));
  fill(byId("study-body"), doubts(result.warnings ?? []), content(result, onMap), button);
  byId("study", HTMLDialogElement).showModal();
}
