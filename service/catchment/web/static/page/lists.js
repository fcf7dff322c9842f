// The user's own lists: kept until they are all there, and asked about where they are unclear.

/** @import { Notice, Question, Source } from "../api/types.js" */
/** @import { Answer } from "../ui/question.js" */
import { Refusal } from "../api/client.js";
import { onProblem, perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { byId, el, fill, link, paragraph } from "../ui/dom.js";
import { whichColumn } from "../ui/question.js";
import { askBaseline } from "./baseline.js";

/** @typedef {{ files: File[], answers: Answer[], parameters: Record<string, string> }} Lists */
/** @typedef {(source: Source, parameters: Lists["parameters"]) => Promise<unknown>} Solve */

const PARCEL_VOLUME = "parcel_volume_m3";
const note = byId("lists-note");

/** Lists that wait for the other one. @type {File[]} */
let held = [];
/** What is being solved, and how. @type {{ lists: Lists, solve: Solve } | null} */
let sending = null;

function forget() {
  held = [];
  note.hidden = true;
}

/** A file that was read once can be sent again, also after Excel has saved over it. @param {File} file */
async function inMemory(file) {
  const content = await file.arrayBuffer().catch(() => Promise.reject(new Refusal(t("unreadable"))));
  return new File([content], file.name);
}

/** @param {Lists} lists @returns {Source} */
function sourceOf({ files, answers }) {
  const { name } = files[0];
  if (files.length === 1 && !answers.length) return { name, body: files[0] };
  const body = new FormData();
  for (const file of files) body.append("file", file);
  if (answers.length) body.append("file", new File([JSON.stringify({ which_column: answers })], "answers.json"));
  return { name, body };
}

/** @param {Lists} lists @param {Solve} solve */
async function send(lists, solve) {
  forget();
  lists.files = await Promise.all(lists.files.map(inMemory));
  sending = { lists, solve };
  await solve(sourceOf(lists), lists.parameters);
  sending = null;
}

/**
 * Solves these files together with those that wait. A file of the same name replaces one that waits.
 * @param {File[]} files
 * @param {Solve} solve
 */
export function solveLists(files, solve) {
  const others = held.filter(({ name }) => !files.some((file) => file.name === name));
  const lists = { files: [...others, ...files], answers: [], parameters: {} };
  return perform(() => send(lists, solve));
}

/** @param {File[]} files @param {NonNullable<Question["missing"]>} missing */
function hold(files, missing) {
  held = files;
  const names = files.map(({ name }) => name).join(", ");
  const wanted = missing.length > 1 ? "lists.other" : missing[0] === "postcodes" ? "lists.parcels" : "lists.shops";
  const add = el("button", { className: "primary", onclick: () => byId("file").click() }, t("lists.add"));
  fill(note, paragraph(t(wanted, { names })), add, link(t("lists.again"), forget));
  note.hidden = false;
  byId("problems").hidden = missing.length === 1;
  add.focus();
}

/** @param {Question} question @param {Lists} lists @param {Solve} solve */
function ask(question, lists, solve) {
  const dialog = byId("question", HTMLDialogElement);
  const { content, answers } = whichColumn(question);
  const pattern = "(?=.*[1-9])[0-9]{1,3}([.,][0-9]{1,2})?";
  const litres = el("input", { type: "text", inputMode: "decimal", pattern, required: !content.length });
  const size = [el("label", {}, t("question.litres"), litres), paragraph(t("question.litres.help"), "muted")];
  fill(byId("question-title"), t(content.length ? "question" : "question.size"));
  fill(byId("question-body"), content, question.setting === PARCEL_VOLUME && el("div", { className: "fields" }, size));
  byId("question-form").onsubmit = (event) => {
    event.preventDefault();
    dialog.close();
    const parameters = litres.value ? { ...lists.parameters, [PARCEL_VOLUME]: `${litres.value} l` } : lists.parameters;
    const answered = { ...lists, answers: content.length ? answers() : lists.answers, parameters };
    perform(() => send(answered, solve));
  };
  dialog.showModal();
  if (!content.length) litres.focus();
}

/** @param {Notice[]} errors @param {Lists} lists @param {Solve} solve */
function askWhichPlan(errors, lists, solve) {
  askBaseline(errors, (baseline) =>
    perform(() => send({ ...lists, parameters: { ...lists.parameters, baseline } }, solve)),
  );
}

/**
 * For each plan that is shown: where a parcel's size was assumed, the offer to give it.
 * @param {Notice[]} warnings
 */
export function offerParcelSize(warnings) {
  forget();
  if (!sending || !warnings.some(({ code }) => code === "assumed_parcel_volume")) return;
  const { lists, solve } = sending;
  fill(
    note,
    link(t("lists.size"), () => ask({ setting: PARCEL_VOLUME }, lists, solve)),
  );
  note.hidden = false;
}

onProblem((errors) => {
  /** @type {Question} */
  const question = Object.assign({}, ...errors.map((error) => error.question));
  if (sending && question.missing?.length) hold(sending.lists.files, question.missing);
  else if (sending && question.baseline) askWhichPlan(errors, sending.lists, sending.solve);
  else if (sending && (question.lists || question.setting)) ask(question, sending.lists, sending.solve);
  sending = null;
});
