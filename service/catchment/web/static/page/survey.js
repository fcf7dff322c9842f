// The dialog for shelf surveys: forms go out as a link or a workbook, and come back into the user's own workbook.

/** @import { Merged, Verdict, Visit } from "../api/survey-types.js" */
/** @import { Job, Source } from "../api/types.js" */
/** @import { Content } from "../ui/dom.js" */
/** @import { Column } from "../ui/lists.js" */
import { Refusal } from "../api/client.js";
import { resultFile, resultJson, submit } from "../api/jobs.js";
import { asForm, makeLink, markMerged } from "../api/surveys.js";
import { finished, onProblem, perform } from "../shell/activity.js";
import { invitation } from "../survey/invitation.js";
import { spaceText } from "../survey/space.js";
import { t } from "../text/catalogue.js";
import { byId, el, fill, link, paragraph, saveFile } from "../ui/dom.js";
import { notices, table } from "../ui/lists.js";
import { showLinks } from "./survey-links.js";
import { showReturned, tickedSurveys } from "./survey-returned.js";
import { chosenShops, showShops } from "./survey-shops.js";

/**
 * An input with the settings that it is planned with. After a merge, `source` is the merged workbook.
 * @typedef {{ source: Source, parameters: Job["parameters"] }} Subject
 */

const LOOK_EVERY_MS = 5000;
const LONGEST_LIST = 6000;
const dialog = byId("survey", HTMLDialogElement);

/** @type {Subject} */
let subject;
/** @type {Visit[]} */
let shops = [];
/** What was sent last, which may have given no plan. @type {Subject | null} */
let sent = null;
/** Per plan, so that a second merge builds on the first. @type {WeakMap<Job, Subject>} */
const subjects = new WeakMap();
/** @type {() => { job: Job, body: Source["body"] | null } | null} */
let shown;
/** @type {(source: Source, parameters: Job["parameters"]) => Promise<unknown>} */
let solve;

/** Says which plan is on screen, and how to make a new one. @param {typeof shown} plan @param {typeof solve} solver */
export function surveyOf(plan, solver) {
  [shown, solve] = [plan, solver];
}

/** @param {Source} source @param {Job["parameters"]} parameters */
export function noteSent(source, parameters) {
  sent = { source, parameters };
}

const stem = () => subject.source.name.replace(/\.(xls[xmb]?|ods|zip|json|csv)$/i, "") || "catchment";

/** @param {string} operation @param {Record<string, string>} parameters @param {File[]} forms */
async function run(operation, parameters, forms = []) {
  const { name, body: own } = subject.source;
  const body = new FormData();
  for (const file of own instanceof FormData ? own.getAll("file") : [new File([own], name)]) body.append("file", file);
  for (const form of forms) body.append("forms", form);
  return finished(await submit(operation, { name, body }, parameters));
}

/** @param {string} [id] */
async function load(id) {
  shops = (await resultJson(await run("survey/form", { format: "json" }), "json")).visits;
  showShops(shops, id);
  await Promise.all([showReturned(shops), showLinks(shops)]);
}

/** @param {Subject} chosen @param {string} [id] */
async function open(chosen, id) {
  subject = chosen;
  await load(id);
  byId("survey-outcome").hidden = true;
  dialog.showModal();
}

/** For the plan on screen. Edits made on the page are only in its result. @param {string} [id] the shop to tick */
export async function openSurvey(id) {
  const { job, body } = shown() ?? {};
  if (!job) return;
  const isPlain = body && !(body instanceof FormData && [...body.keys()].some((field) => field !== "file"));
  const own = subjects.get(job) ?? {
    source: { name: job.name, body: isPlain ? body : await resultFile(job, "original") },
    parameters: job.parameters,
  };
  subjects.set(job, own);
  await open(own, id);
}

/** For a shop's card. @param {string} id */
export const surveyLink = (id) =>
  el(
    "p",
    { className: "survey" },
    link(t("survey.shop"), () => perform(() => openSurvey(id))),
  );

/** @param {Content[]} content */
function showOutcome(...content) {
  fill(byId("survey-outcome"), ...content);
  byId("survey-outcome").hidden = false;
  byId("survey-outcome").focus();
  dialog.scrollTop = 0;
}

/** @param {Visit[]} chosen */
async function handOutLink(chosen) {
  const made = await makeLink(subject.source.name, chosen, Number(byId("survey-days", HTMLSelectElement).value));
  showOutcome(invitation(made));
  await showLinks(shops);
}

/** @param {Visit[]} chosen */
async function handOutForm(chosen) {
  const retailers = chosen.length < shops.length ? chosen.map((shop) => shop.retailer_id).join(",") : "";
  if (retailers.length > LONGEST_LIST) throw new Refusal(t("survey.too_many"));
  const form = await resultFile(await run("survey/form", { retailers }), "xlsx");
  saveFile(form, `${t("survey.file.form", { name: stem() })}.xlsx`);
}

/** @param {Merged} merged */
function account({ summary, warnings }) {
  /** @type {Column<Verdict>[]} */
  const columns = [
    ["column.shop", (verdict) => [verdict.shop, paragraph(verdict.source, "muted")]],
    ["survey.column.space", (verdict) => spaceText(verdict.volume_m3), "figure"],
    ["survey.column.outcome", (verdict) => verdict.message],
  ];
  const others = warnings.filter(({ code }) => code !== "survey_conflict" && code !== "ignored_table");
  return [...(summary.surveys.length ? table(summary.surveys, columns) : []), ...notices(others)];
}

/** @param {File[]} forms */
async function merge(forms) {
  const job = await run("survey/merge", { format: "original" }, forms);
  /** @type {[Merged, Blob]} */
  const [merged, body] = await Promise.all([resultJson(job, "json"), resultFile(job, "original")]);
  const ending = t("survey.file.merged", { name: "" });
  const name = `${stem().replace(ending, "")}${ending}.${/macroEnabled/i.test(body.type) ? "xlsm" : "xlsx"}`;
  subject.source = { name, body };
  saveFile(body, name);
  await markMerged(merged.summary.phone_surveys ?? []);
  await load();
  const plan = () => {
    dialog.close();
    perform(() => solve(subject.source, subject.parameters));
  };
  const buttons = el(
    "div",
    { className: "buttons" },
    el("button", { className: "primary", onclick: plan }, t("survey.plan")),
    el("button", { onclick: () => saveFile(body, name) }, t("survey.again")),
  );
  showOutcome(el("strong", {}, t("survey.merged", { name })), buttons, account(merged));
}

/** @param {(chosen: Visit[]) => Promise<void>} handOut */
const withChosen = (handOut) => () => {
  const chosen = chosenShops();
  if (chosen.length) perform(() => handOut(chosen));
};

const chooser = byId("survey-forms", HTMLInputElement);
chooser.onchange = () => {
  const forms = [...(chooser.files ?? [])];
  chooser.value = "";
  if (forms.length) perform(() => merge(forms));
};
byId("survey-merge-forms").onclick = () => chooser.click();
byId("survey-merge").onclick = () => perform(() => merge([asForm(tickedSurveys())]));
byId("survey-make-link").onclick = withChosen(handOutLink);
byId("survey-make-form").onclick = withChosen(handOutForm);
setInterval(() => {
  const isIdle = dialog.open && !document.hidden && !document.body.classList.contains("busy");
  if (isIdle) showReturned(shops, true).catch(() => {}); // the next look may do better
}, LOOK_EVERY_MS);

// Shops without a capacity give no plan, and a survey is their cure.
onProblem((errors, _, isPast) => {
  const refused = !isPast && errors.some(({ code }) => code === "no_capacity") && sent;
  byId("survey-cure").hidden = !refused;
  byId("survey-cure").onclick = () => refused && perform(() => open(refused));
});
