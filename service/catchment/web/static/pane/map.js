// The map of the latest plan, which follows the selection in the workbook.

/** @import { Job, View } from "../api/types.js" */
/** @import { Shop } from "../map/plan.js" */
/** @import { Content } from "../ui/dom.js" */
import { getJob, resultJson } from "../api/jobs.js";
import { postcodeCard, shopFacts } from "../map/facts.js";
import { Plan } from "../map/plan.js";
import { PlanMap } from "../map/plan-map.js";
import { t } from "../text/catalogue.js";
import { measureSpaceIn, metres } from "../text/format.js";
import { byId, el, fill, paragraph, select, selectAll } from "../ui/dom.js";
import { selectedOnMap } from "./selection.js";

const JOBS = "catchment-pane-jobs-1";
const JOBS_KEPT = 20;

/** @type {Plan} */
let plan;
/** @type {PlanMap | undefined} */
let map;
let postcodes = new Set([""]);
let redrawCard = () => {};
let selections = 0;

/** @param {string} name */
const choice = (name) => select(`[name=${name}]:checked`, HTMLInputElement).value;
const view = () => /** @type {View} */ (choice("view"));

/** @param {string} title @param {Content} content */
const showCard = (title, content) => fill(byId("facts"), el("h2", {}, title), content);

/** @param {Shop} shop */
function showShop(shop) {
  redrawCard = () => {
    showCard(shop.label, shopFacts(plan, shop, view()));
    map?.highlight({ shop });
  };
  redrawCard();
  map?.reveal([shop.spot], 0, false);
}

/** @param {string} postcode */
function showPostcode(postcode) {
  const rows = plan.where((row) => plan.rows.postcode[row] === postcode);
  redrawCard = () => {
    showCard(postcode, postcodeCard(plan, rows, { shop: showShop }));
    map?.highlight({ rows, linesTo: rows.flatMap((row) => plan.shopOf(row, view()) ?? []) });
  };
  redrawCard();
  map?.reveal([plan.spot(rows[0])], 0, false);
}

function draw() {
  map?.draw(view(), choice("flow"), view() !== "nearest" && byId("dots", HTMLInputElement).checked);
  redrawCard();
  fill(byId("caption"), t("caption", { trip: metres(plan.averageTrip(view())), count: plan.overloaded(view()) }));
}

/** The job of each recent run, so that a workbook finds its map again. @returns {[run: string, job: string][]} */
function remembered() {
  try {
    return JSON.parse(localStorage.getItem(JOBS) ?? "[]");
  } catch {
    return []; // a browser may keep a frame from its storage
  }
}

/** @param {string} run @param {string} job */
function remember(run, job) {
  try {
    localStorage.setItem(JOBS, JSON.stringify([[run, job], ...remembered()].slice(0, JOBS_KEPT)));
  } catch {}
}

/** @param {Job} job @param {string} [run] */
export async function showMapOf(job, run) {
  byId("plan").hidden = byId("earlier").hidden = true;
  plan = new Plan(job, await resultJson(job, "map"));
  if (run) remember(run, job.id);
  postcodes = new Set(plan.rows.postcode);
  measureSpaceIn(plan.data.space_unit);
  byId("plan").hidden = false;
  map ??= new PlanMap(byId("map"), plan, {
    onShop: showShop,
    onSpot: (spot) => showPostcode(plan.nearestPostcode(spot)),
  });
  for (const input of selectAll("#views input", HTMLInputElement)) {
    input.disabled = !plan.views.some((each) => each === input.value);
    input.checked = input.value === plan.mainView;
  }
  byId("flows").hidden = !plan.split;
  redrawCard = () => fill(byId("facts"), paragraph(t("pane.select_a_row"), "muted"));
  map.open(plan);
  map.highlight();
  draw();
  return plan;
}

/** What shows the map of a run again, if it was made here. @param {string | undefined} run */
export function earlierMap(run) {
  const id = remembered().find(([each]) => each === run)?.[1];
  return id && (async () => showMapOf(await getJob(id)));
}

/** Only the latest selection counts, and one that cannot be read, such as a chart, leaves the map as it is. */
export async function followSelection() {
  if (byId("plan").hidden) return;
  const mine = ++selections;
  const found = await selectedOnMap(plan, postcodes).catch(() => null);
  if (mine !== selections) return;
  if (found?.shop) showShop(found.shop);
  else if (found?.postcode) showPostcode(found.postcode);
}

byId("views").onchange = byId("flows").onchange = byId("dots").onchange = draw;
byId("tiles").onchange = () => map?.showTiles(byId("tiles", HTMLInputElement).checked);
