// Wires the buttons to the service. The address holds the run on screen, so a reload or a link finds it again.

/** @import { Job, Source } from "../api/types.js" */
import { onKeyNeeded, Refusal, request } from "../api/client.js";
import { Cancelled, getJob, resultFile, resultJson, submit, withEdits } from "../api/jobs.js";
import { Plan } from "../map/plan.js";
import { askForKey } from "../shell/access-key.js";
import { finished, perform, tell } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { workbookName } from "../text/file-names.js";
import { switchLanguage } from "../text/switch.js";
import { byId, saveFile, selectAll } from "../ui/dom.js";
import { countHandMoves } from "./borders.js";
import { chooseAgainBy, leftOutAsClosed } from "./choice.js";
import { askWhichShops } from "./choose.js";
import { isTrial } from "./demand.js";
import { isInUse, markInUse, noteRerun } from "./earlier-plans.js";
import { editsFor, hasEdits } from "./edits.js";
import { keptJob } from "./expired.js";
import { onFiles } from "./files.js";
import "../shell/postcode-list.js";
import "./area-template.js";
import { openHandover } from "./handover.js";
import { askToKeep } from "./keep.js";
import { keptPlansOn, showKept } from "./kept.js";
import { offerParcelSize, solveLists } from "./lists.js";
import { startsFromCurrent } from "./only-area.js";
import { dayParameters } from "./plan-day.js";
import { showPlan, showScreen } from "./result.js";
import { showRuns } from "./runs.js";
import { showStudy } from "./studies.js";
import { noteSent, openSurvey, surveyOf } from "./survey.js";
import { noteUse } from "./use-plan.js";

/** @typedef {{ body?: Source["body"] | null, tab?: string, aside?: boolean }} OpenOptions */
/** @typedef {OpenOptions & { parameters?: Job["parameters"] }} RunOptions */

const PLANS = ["solve", "evaluate", "advise", "choose", "scenario"];
const STAY_ON_PLAN = ["advise", "compare", "bounds", "calendar"];

/**
 * The job whose plan is on screen, and what was sent for it. A past run's input is in its result workbook.
 * @type {{ job: Job, plan: Plan, body: Source["body"] | null } | null}
 */
let shown = null;

const keepEdits = () => hasEdits() && !confirm(t("edits.drop"));

/** @param {Job} job @param {boolean} [adopted] with its plan as the current one */
async function download(job, adopted = false) {
  tell(t("writing"));
  const file = await resultFile(
    job,
    adopted ? "adopted-original" : job.formats.includes("original") ? "original" : "xlsx",
  );
  const title = t(adopted ? "use_plan.file" : `operation.${job.operation}`);
  const name = workbookName(job.name, title, job.created_at, file);
  saveFile(file, name);
  if (adopted) noteUse(name);
  if (adopted && shown) markInUse(shown.plan);
}

/** @param {Job} job @param {Source["body"] | null} body @param {string} [tab] @returns {Promise<void>} */
async function openPlan(job, body, tab) {
  const { scenario, ...parameters } = job.parameters;
  // A scenario's own workbook has it filled in, and is the input from here on.
  if (scenario) return openPlan({ ...job, parameters }, null, tab);
  const plan = new Plan(job, await resultJson(job, "map"));
  shown = { job, plan, body };
  offerParcelSize(plan.data.warnings);
  showPlan(plan, tab);
  // Later runs start from the same plan, which the result's workbook has as its current one.
  delete job.parameters.baseline;
  if (job.parameters.leave_out) job.parameters.open_count = `${plan.data.choice?.open_count}`;
  delete job.parameters.leave_out; // No other operation takes it.
  if (plan.data.warnings.some(({ code }) => code === "result_is_baseline"))
    shown.body = await resultFile(job, "original");
}

/** @param {Job} comparison @param {string} scenario */
async function openScenario(comparison, scenario) {
  if (keepEdits()) return;
  byId("study", HTMLDialogElement).close();
  const name = comparison.name.replace(/(\.\w{3,4})?$/, (ending) => ` - ${scenario}${ending}`);
  const body = await resultFile(comparison, "original");
  await run("scenario", { name, body }, { parameters: { ...comparison.parameters, scenario } });
}

/** @param {Job} job @param {boolean} aside */
async function openStudy(job, aside) {
  /** @param {string} scenario */
  const onMap = (scenario) => perform(() => openScenario(job, scenario));
  showStudy(job, await resultJson(job, "json"), () => perform(() => download(job)), onMap, aside);
}

/**
 * Follows a job and shows its result. Advice that was asked for a plan on screen leaves that plan there.
 * @param {Job} started
 * @param {OpenOptions} options
 */
async function open(started, { body = null, tab, aside = false } = {}) {
  const isPlan = PLANS.includes(started.operation) && !aside;
  if (isPlan && location.hash !== `#${started.id}`) history.pushState(null, "", `#${started.id}`);
  try {
    const job = await finished(started);
    if (isPlan) await openPlan(job, body, tab);
    if (!isPlan || job.operation === "advise") await openStudy(job, aside);
  } catch (error) {
    if (started.state === "failed" || error instanceof Cancelled || (error instanceof Refusal && error.errors.length))
      history.replaceState(null, "", `#${shown?.job.id ?? ""}`);
    throw error;
  }
}

/** @param {string} operation @param {Source} source @param {RunOptions} [options] */
async function run(operation, source, options) {
  tell(t("sending"));
  await open(await submit(operation, source, options?.parameters), { body: source.body, ...options });
}

/** @param {Source} source @param {Record<string, string>} parameters */
async function solveSource(source, parameters) {
  noteSent(source, parameters);
  if (!keepEdits()) await run("solve", source, { parameters: { baseline: "auto", ...parameters } });
}

/**
 * Solves a job's workbook, in this format, with the edits made in it.
 * @param {Job} job
 * @param {string} format
 * @param {{ settings: object, retailers?: object[], postcodes?: object[] }} edits
 * @param {{ operation?: string, tab?: string, day?: Job["parameters"] }} how
 */
async function solveEdited(job, format, edits, { operation = "solve", tab, day = {} }) {
  const body = await withEdits(job, format, edits);
  const parameters = Object.fromEntries(Object.entries(job.parameters).filter(([name]) => !(name in edits.settings)));
  const from = shown;
  await run(operation, { name: job.name, body }, { tab, parameters: { ...parameters, ...day } });
  if (from && shown && shown !== from)
    noteRerun(from.plan, shown.plan, async (kind) => resultFile((await keptJob(from.plan, from.body)).job, kind));
}

async function rerun() {
  if (!shown) return;
  const { job, postcodes } = await keptJob(shown.plan, shown.body);
  const edits = editsFor(await resultJson(job, "adopted"));
  if (!edits) return;
  const noteHandMoves = countHandMoves();
  const trial = isTrial(shown.plan);
  const format = trial || (startsFromCurrent() && !isInUse(shown.plan)) ? "original" : "adopted-original";
  const tab = trial || "demand_change_percent" in edits.settings ? "summary" : "moves";
  const cells = [...(trial ? [] : postcodes), ...edits.postcodes];
  const retailers = [...(format === "original" ? leftOutAsClosed(shown.plan) : []), ...edits.retailers];
  await solveEdited(job, format, { ...edits, retailers, postcodes: cells }, { tab, day: dayParameters() });
  noteHandMoves();
}

/**
 * Edits that wait are in no result yet, so anything that would pass over them asks first.
 * @param {() => unknown} task
 */
const withoutEdits = (task) => async () => (!hasEdits() || confirm(t("edits.waiting"))) && task();

/** @param {string} operation */
const study = (operation) =>
  withoutEdits(async () => {
    if (!shown) return;
    shown.body ??= await resultFile(shown.job, "original");
    const { name } = shown.job;
    const parameters = { ...shown.job.parameters };
    if (operation === "calendar") delete parameters.plan_date; // It also shows what comes before the day on screen.
    const aside = STAY_ON_PLAN.includes(operation);
    const retailers = aside ? leftOutAsClosed(shown.plan) : [];
    const body = retailers.length ? await withEdits(shown.job, "original", { retailers }) : shown.body;
    await run(operation, { name, body }, { aside, parameters });
  });

/**
 * Plans the input of the plan on screen again, with these changes. A choice of shops is made again.
 * @param {{ settings: object }} edits
 */
async function planAgain(edits, operation = shown?.plan.data.choice ? "choose" : "solve") {
  if (shown) await solveEdited((await keptJob(shown.plan, shown.body)).job, "original", edits, { operation });
}

/** @param {Record<string, string | number>} settings */
const planWith = (settings) => withoutEdits(() => planAgain({ settings }));
const chooseShops = withoutEdits(
  () => shown && askWhichShops(shown.plan, (edits) => perform(() => planAgain(edits, "choose"))),
);

/**
 * Sends a form's files as they are, and its other fields as parameters.
 * @param {HTMLFormElement} form
 */
async function prepare(form) {
  const body = new FormData();
  /** @type {Record<string, string>} */
  const parameters = {};
  for (const [name, value] of new FormData(form)) {
    if (typeof value === "string") parameters[name] = value;
    else if (value.name) body.append(name, value);
  }
  form.closest("dialog")?.close();
  tell(t("sending"));
  const { name } = /** @type {File} */ (body.get("region") ?? body.get("file"));
  await open(await submit(form.dataset.operation ?? "", { name, body }, parameters));
}

async function followAddress() {
  const id = location.hash.slice(1);
  if (!/^\w+$/.test(id)) showScreen("start");
  else if (id === shown?.job.id) showScreen("result");
  else await perform(async () => keepEdits() || open(await getJob(id)));
}

/** @type {Record<string, () => unknown>} */
const tasks = {
  example: async () =>
    keepEdits() || run("solve", { name: t("file.example"), body: await request("template?example=true") }),
  template: async () => saveFile(await request("template"), t("file.template")),
  scans: async () => saveFile(await request("template?kind=scans&example=true"), t("file.scans")),
  download: withoutEdits(() => shown && download(shown.job)),
  use: withoutEdits(() => shown && download(shown.job, true)),
  runs: () => showRuns((job) => (PLANS.includes(job.operation) && keepEdits()) || open(job)),
  keep: withoutEdits(() => shown && askToKeep(shown.job, showKept)),
  kept: () => showKept(),
  rerun,
  handover: withoutEdits(() => {
    const { plan, body = null } = shown ?? {};
    return plan && openHandover(plan, async () => resultFile((await keptJob(plan, body)).job, "original"));
  }),
  survey: () => openSurvey(),
  "choose-shops": chooseShops,
  practical: planWith({ style: "practical" }),
  longer: () => planWith({ time_limit_s: shown?.plan.data.next_time_limit_s ?? 0 })(),
  scratch: planWith({ move_penalty_m: 0 }),
  ...Object.fromEntries(["solve", "evaluate", ...STAY_ON_PLAN].map((operation) => [operation, study(operation)])),
};

for (const button of selectAll("[data-action]", HTMLElement)) {
  const { action = "" } = button.dataset;
  if (action === "choose") button.onclick = () => byId("file").click();
  else button.onclick = () => (action in tasks ? perform(tasks[action]) : byId(action, HTMLDialogElement).showModal());
}
for (const form of selectAll("[data-operation]", HTMLFormElement)) {
  form.onsubmit = (event) => {
    event.preventDefault();
    perform(() => prepare(form));
  };
}
onFiles((files) => solveLists(files, solveSource));
chooseAgainBy({ again: () => perform(chooseShops), withCount: (open_count) => perform(planWith({ open_count })) });
surveyOf(() => shown, solveSource);
keptPlansOn({ onScreen: () => shown?.job ?? null, open: (job) => keepEdits() || open(job) });
byId("language").onclick = switchLanguage;
onKeyNeeded(askForKey);
window.onbeforeunload = (event) => {
  if (hasEdits()) event.preventDefault();
};
window.onhashchange = followAddress;
followAddress();
