// One press of a button: the workbook goes to the service, and its answer into the workbook.

/** @import { Job, Notice } from "../api/types.js" */
/** @import { Sent } from "./reading.js" */
/** @import { Grids } from "./types.js" */
import { Refusal } from "../api/client.js";
import { deleteJob, resultFile, resultJson, submit } from "../api/jobs.js";
import { finished, perform, tell } from "../shell/activity.js";
import { needsList } from "../shell/postcode-list.js";
import { t } from "../text/catalogue.js";
import { byId, el, paragraph } from "../ui/dom.js";
import { doubts, notices } from "../ui/lists.js";
import * as excel from "./excel.js";
import { showMapOf } from "./map.js";
import { agrees, linkPlacesOn, note, openNew, say, sheetLinks } from "./outcome.js";
import { editedSince, readInput } from "./reading.js";
import { TITLES } from "./result-sheets.js";
import { putInWorkbook } from "./writing.js";

/**
 * `book` is the field that the open workbook goes in, if any. With `asFile` the answer is a new workbook.
 * @typedef {object} Request
 * @property {string} operation
 * @property {Record<string, string>} [parameters]
 * @property {string | null} [book]
 * @property {[field: string, file: File][]} [files]
 * @property {boolean} [asFile]
 * @property {boolean} [withPlan] whether the sheets Assignments and Choice go along
 * @property {boolean} [whole] whether the workbook goes as a file, where Excel gives one, to come back with all its sheets
 */

const PLANS = ["solve", "evaluate", "advise", "choose"];
/** The last of these that is filled comes to the front, and not Summary. @type {Record<string, string[]>} */
const IN_FRONT = { advise: TITLES.advice, choose: [...TITLES.choice, ...TITLES.gains] };

/** @param {unknown} error @returns {never} */
function unread(error) {
  throw excel.codeOf(error) ? new Refusal(t("pane.unread")) : error;
}

/** Follows a job. After Stop, which waits for the best plan so far, it can be given up. @param {Job} job @returns {Promise<Job>} */
function follow(job) {
  const button = byId("give-up");
  const givenUp = new Promise((_, reject) => {
    button.onclick = () => {
      deleteJob(job).catch(() => {});
      reject(new Refusal(t("pane.given_up")));
    };
  });
  return Promise.race([finished(job), givenUp]);
}

/** Excel is left where it is if the user has gone on working there. @param {string | undefined} sheet */
async function bringToFront(sheet) {
  if (sheet && document.hasFocus()) await excel.show(sheet).catch(() => {});
}

/** Also on a sheet, where one can be written. @param {Job} job @param {Refusal} refusal */
async function listProblems(job, refusal) {
  const grids = /** @type {Grids | undefined} */ (await resultJson(job, "grids").catch((error) => error.grids));
  const written = grids && (await putInWorkbook(grids.sheets).catch(() => null));
  if (!grids?.question || !written) return;
  refusal.message = grids.question;
  await bringToFront(written.filled[0].name);
}

/** The cells are addressed by position, and the question was about the input as it was sent. @param {Grids} grids @param {string[]} edited @param {Request} request */
function inputWrites({ writes = [], style_writes: style = [] }, edited, { parameters }) {
  if (writes.length && edited.length) throw new Refusal(t("pane.edited_before_adopting", { sheet: edited[0] }));
  return [...writes, ...(parameters?.style ? style.filter(({ sheet }) => !edited.includes(sheet)) : [])];
}

/** How many shops the outcome on the screen was chosen for, if it is a choice. @type {Request["parameters"]} */
export let lastChoice;

/** The same button once more, with a longer time limit. @param {Request} request @param {number | null} [seconds] */
function moreTime(request, seconds) {
  if (!seconds) return null;
  const longer = { ...request, parameters: { ...request.parameters, time_limit_s: `${seconds}` } };
  const button = el("button", { onclick: () => perform(() => send(longer)) }, t("longer"));
  return el("div", { className: "other-plan" }, button, paragraph(t("pane.longer.help", { seconds }), "muted"));
}

/** @param {Job} job @param {Request} request @param {Sent} sent */
async function takeAnswer(job, request, sent) {
  /** @type {Grids} */
  const grids = await resultJson(job, "grids");
  if (grids.confirm && !(await agrees(t(`operation.${job.operation}`), grids.confirm.text, grids.confirm.doubtful)))
    return;
  tell(t("pane.writing"));
  const edited = await editedSince(sent, grids.not_input).catch(unread);
  const { filled, bare } = await putInWorkbook(grids.sheets, grids.run, inputWrites(grids, edited, request));
  const first = filled.findLast(({ grid }) => IN_FRONT[job.operation]?.includes(grid.name)) ?? filled[0];
  await bringToFront(first?.name);
  const isPlan = ["solve", "choose"].includes(job.operation);
  byId("offer-practical").hidden = !(isPlan && grids.style === "shortest" && !grids.unfinished);
  lastChoice = job.operation === "choose" ? request.parameters : undefined;
  const warnings = await warningsOf(job, grids.run);
  say(grids.headline, {
    trouble: job.status === "over_capacity",
    above: [
      edited.length > 0 && note(t("pane.edited", { sheets: edited.join(", "), count: edited.length })),
      doubts(warnings) ?? (grids.doubts && note(...grids.doubts)),
    ],
    below: [
      moreTime(request, grids.unfinished?.next_time_limit_s),
      ...(job.operation === "validate" && warnings.length ? notices(warnings) : []),
      sheetLinks(filled.map(({ name }) => name)),
      bare.length > 0 && paragraph(t("pane.no_pictures", { sheets: bare.join(", ") }), "muted"),
    ],
  });
}

/** Shows a plan's map too. The sheets are filled by now, so neither may fail the run. @param {Job} job @param {string} [run] @returns {Promise<Notice[]>} */
async function warningsOf(job, run) {
  try {
    if (PLANS.includes(job.operation)) return (await showMapOf(job, run)).data.warnings;
    return job.operation === "validate" ? (await resultJson(job, "json")).warnings : [];
  } catch (error) {
    if (!(error instanceof Refusal)) console.error(error);
    return [];
  }
}

/** Sends the workbook, and follows the job to its end. @param {Request} request @param {string} format */
export async function runJob({ operation, parameters, book = "file", files = [], withPlan = false, whole }, format) {
  tell(t("pane.reading"));
  const sent = book ? await readInput(withPlan).catch(unread) : null;
  const body = new FormData();
  if (book && sent) body.append(book, (whole && (await excel.asFile())) || sent.body, sent.name);
  for (const [field, file] of files) body.append(field, file);
  linkPlacesOn(files.length ? [] : [...(sent?.sheets.keys() ?? [])]);
  tell(t("sending"));
  const name = sent?.name ?? files[0]?.[1].name ?? "";
  const started = await submit(operation, { name, body }, { ...parameters, format });
  const job = await follow(started).catch(async (error) => {
    const isOurs =
      error instanceof Refusal &&
      error.errors.length &&
      !files.length &&
      error.errors.every(({ code }) => code !== "unclear_baseline");
    byId("outcome").hidden = true;
    if (isOurs && !needsList(error.errors) && started.formats.includes("grids")) await listProblems(started, error);
    throw error;
  });
  return { job, sent };
}

/** @param {Request} request @returns {Promise<Job>} */
export async function send(request) {
  const fileFormat = request.whole ? "original" : "xlsx";
  const { job, sent } = await runJob(request, request.asFile ? fileFormat : "grids");
  const name = `${job.name.replace(/\.\w+$/, "") || "catchment"} - ${t(`operation.${job.operation}`)}`;
  if (sent && !request.asFile) await takeAnswer(job, request, sent);
  else {
    const file = await resultFile(job, fileFormat);
    await openNew(file, `${name}.${/macroEnabled/i.test(file.type) ? "xlsm" : "xlsx"}`);
  }
  return job;
}
