// One thing at a time: its progress, its Stop button, and what went wrong.

/** @import { Job, Notice } from "../api/types.js" */
import { Refusal } from "../api/client.js";
import { Cancelled, getJob, isOver, stopOrCancel } from "../api/jobs.js";
import { t } from "../text/catalogue.js";
import { fineMetres, whole } from "../text/format.js";
import { byId, fill, selectAll } from "../ui/dom.js";
import { notices } from "../ui/lists.js";

let busy = false;
/** Whether the job that is followed had ended before it was opened, so that its problems may be out of date. */
let isPast = false;

/** @type {((errors: Notice[], task: () => unknown, isPast: boolean) => void)[]} */
const cures = [];

/**
 * Lets a module add a cure to the problems on screen. `task` is the one that failed.
 * @param {(typeof cures)[number]} offer
 */
export function onProblem(offer) {
  cures.push(offer);
}

/** @param {string} text */
export function tell(text, figures = "") {
  if (byId("activity-text").textContent !== text) byId("activity-text").textContent = text;
  byId("activity-figures").textContent = figures;
  byId("activity-bar").removeAttribute("value");
}

/** @param {unknown} error */
export function showProblem(error) {
  if (!(error instanceof Refusal)) console.error(error);
  const errors = error instanceof Refusal ? error.errors : [];
  for (const dialog of selectAll("dialog[open]", HTMLDialogElement)) dialog.close();
  fill(byId("problems-title"), errors.length ? t("problems", { count: errors.length }) : t("failed"));
  fill(byId("problems-detail"), error instanceof Refusal ? error.message : t("broken"));
  fill(byId("problems-list"), notices(errors));
  byId("problems").hidden = false;
  byId("problems").focus();
}

/** @param {boolean} value */
function setBusy(value) {
  busy = value;
  byId("activity").hidden = !busy;
  byId("stop").hidden = true;
  document.body.classList.toggle("busy", busy);
}

/** Whether something is running. If so, the user is told to wait. */
export function mustWait() {
  if (busy) tell(t("busy"));
  return busy;
}

/**
 * Runs `task` unless another is running. If it fails, whatever was on screen stays there.
 * @param {() => unknown} task
 */
export async function perform(task) {
  if (mustWait()) return;
  setBusy(true);
  isPast = false;
  byId("problems").hidden = true;
  tell(t("working"));
  try {
    await task();
  } catch (error) {
    if (error instanceof Cancelled) return;
    showProblem(error);
    for (const offer of cures) offer(error instanceof Refusal ? error.errors : [], task, isPast);
  } finally {
    setBusy(false);
  }
}

/** @param {Job} job */
function showProgress({ state, waiting, progress, stop_requested: stopping }) {
  const best =
    progress?.objective_m == null ? "" : `${t("best_so_far", { metres: fineMetres(progress.objective_m) })} · `;
  if (state === "queued") return tell(waiting ?? t("queued"));
  tell(
    stopping ? t("stopping") : (progress?.message ?? t("working")),
    progress ? `${best}${whole(progress.seconds)} s` : "",
  );
  if (progress?.share_done != null) byId("activity-bar", HTMLProgressElement).value = progress.share_done;
}

/**
 * Follows a job to its end. Stop ends it early, with the best result so far, or cancels it while it waits.
 * @param {Job} job
 */
export async function finished(job) {
  const stop = Object.assign(byId("stop", HTMLButtonElement), { hidden: !job.may_change, disabled: false });
  let cancelling = Promise.resolve(false);
  stop.onclick = () => {
    stop.disabled = true;
    cancelling = stopOrCancel(job).catch(() => (stop.disabled = false));
  };
  isPast = isOver(job);
  while (!isOver(job)) {
    showProgress(job);
    const next = getJob(job.id, 0.5);
    await next.catch(() => {});
    if (await cancelling) throw new Cancelled();
    job = await next;
  }
  stop.hidden = true;
  if (job.error) throw new Refusal(job.error.detail, job.error.errors);
  tell(t("fetching"));
  return job;
}

byId("dismiss").onclick = () => (byId("problems").hidden = true);
