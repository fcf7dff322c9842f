// Results that are not a map: advice, scenarios, bounds and prepared workbooks.

import { byId, el, fill, notices, paragraph, table } from "./dom.js";
import { change, cubic, fineMetres, percent, share, t, whole } from "./words.js";

const heading = (key) => el("h3", {}, t(key));
const tableOr = (items, columns, key) => (items.length ? table(items, columns) : [paragraph(t(key))]);
const warnings = (result) => (result.warnings?.length ? [heading("tab.warnings"), ...notices(result.warnings)] : []);

function advise({ advice, retailers }) {
  const names = new Map(retailers.map((shop) => [shop.retailer_id, shop.name]));
  const label = ({ retailer_id: id }) => (names.get(id) ? `${names.get(id)} (${id})` : id);
  const short = [...advice.enlargements, ...advice.sites].some((entry) => entry.overload_relief_m3 > 0);
  const gains = [
    ["saving", (entry) => fineMetres(entry.saving_m), "figure"],
    ...(short ? [["relief", (entry) => cubic(entry.overload_relief_m3), "figure"]] : []),
  ];
  const enlargements = [["shop", label], ["extra", (entry) => cubic(entry.extra_capacity_m3), "figure"], ...gains];
  const sites = [
    ["near", (site) => site.postcode],
    ["capacity", (site) => cubic(site.capacity_m3), "figure"],
    ["postcodes", (site) => site.catchment.length, "figure"],
    ...gains,
  ];
  return [
    paragraph(t("advise.note"), "muted"),
    heading("advise.space"),
    ...tableOr(advice.enlargements, enlargements, "advise.none"),
    heading("advise.sites"),
    ...tableOr(advice.sites, sites, "advise.none"),
  ];
}

function compare(result) {
  const split = result.scenarios.some((row) => row.split_share != null);
  const columns = [
    [
      "scenario",
      (row) => [
        el("strong", {}, row.scenario),
        row.description !== row.scenario && paragraph(row.description, "muted"),
      ],
    ],
    ["trip", (row) => fineMetres(row.average_distance_m), "figure"],
    ["change", (row) => change(row.distance_change_m), "figure"],
    ["moved", (row) => whole(row.moved_postcodes), "figure"],
    ["over", (row) => whole(row.overloaded_retailers), "figure"],
    ...(split ? [["split", (row) => share(row.split_share), "figure"]] : []),
    ["overflow", (row) => percent(row.growth_until_overflow_percent), "figure"],
    ["no_plan", (row) => percent(row.growth_until_no_plan_percent), "figure"],
  ];
  return [...table(result.scenarios, columns), paragraph(t("compare.note"), "muted"), ...warnings(result)];
}

function bounds(result) {
  const columns = [
    ["level", (row) => row.level.toUpperCase()],
    ["areas", (row) => whole(row.elements), "figure"],
    ["nearest", (row) => fineMetres(row.nearest_m), "figure"],
    ["divided", (row) => fineMetres(row.lp_m), "figure"],
    ["bound", (row) => fineMetres(row.integer.bound_m), "figure"],
    ["best", (row) => fineMetres(row.integer.best_m), "figure"],
    ["proven", (row) => t(row.integer.proven ? "yes" : "no"), "figure"],
  ];
  const notes = result.levels
    .filter((row) => row.note)
    .map((row) => paragraph(`${row.level.toUpperCase()}: ${row.note}`, "muted"));
  return [...table(result.levels, columns), ...notes, ...warnings(result)];
}

const prepared = (result) => [...(result.summary?.lines ?? []).map((line) => paragraph(line)), ...warnings(result)];

/** `result` is the job's JSON. `download` fetches its workbook, if it has one. */
export function showStudy(job, result, download) {
  const content = { advise, compare, bounds }[job.operation] ?? prepared;
  const onclick = () => download(job);
  const button = job.formats.includes("xlsx") && el("button", { className: "primary", onclick }, t("download.study"));
  fill(byId("study-title"), t(`operation.${job.operation}`));
  fill(byId("study-body"), content(result), button);
  byId("study").showModal();
}
