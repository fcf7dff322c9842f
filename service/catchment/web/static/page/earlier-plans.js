// Each rerun makes the plan before it the current one, which the shops may never have had. These are the plans on the way.
// The browser keeps their jobs too, for a page that is loaded again.

import { Refusal } from "../api/client.js";
import { getJob, resultFile, resultJson } from "../api/jobs.js";
import { Plan } from "../map/plan.js";

const RUNS = "catchment-reruns-1";
const RUNS_KEPT = 200;
const FORMATS = { current: "original", new: "adopted-original" };

/**
 * `workbook` gives one that has this view of the plan as its current plan.
 * @typedef {{ plan: Plan, view: "current" | "new", workbook: () => Promise<Blob> }} Earlier
 */

/** @typedef {{ before?: [job: string, view: Earlier["view"]][], inUse?: boolean }} Run */

/** @type {WeakMap<Plan, Earlier[]>} */
const earlier = new WeakMap();
/** By job, the latest last. @type {Map<string, Run>} */
let runs = new Map(stored());

/** @returns {[string, Run][]} */
function stored() {
  try {
    return JSON.parse(localStorage.getItem(RUNS) ?? "[]");
  } catch {
    return [];
  }
}

/** Another tab may have noted runs meanwhile. @param {Plan} plan @param {Run} news */
function note({ job }, news) {
  runs = new Map([...runs, ...stored()]);
  const run = { ...runs.get(job.id), ...news };
  runs.delete(job.id);
  runs.set(job.id, run);
  try {
    localStorage.setItem(RUNS, JSON.stringify([...runs].slice(-RUNS_KEPT)));
  } catch {} // they are still known until the page is left
}

/** Oldest first, once they are recalled. @param {Plan} plan */
export const plansBefore = (plan) => earlier.get(plan) ?? [];

/** Fetches the plans before one that was opened again. Gives whether all of them are still kept. @param {Plan} plan */
export async function recallPlansBefore(plan) {
  const before = runs.get(plan.job.id)?.before ?? [];
  if (!earlier.has(plan)) {
    /** @type {Earlier[]} */
    const plans = [];
    for (const [id, view] of before) {
      try {
        const job = await getJob(id);
        const workbook = () => resultFile(job, FORMATS[view]);
        plans.push({ plan: new Plan(job, await resultJson(job, "map")), view, workbook });
      } catch (error) {
        if (!(error instanceof Refusal) || error.status !== 404) throw error;
      }
    }
    earlier.set(plan, plans);
  }
  return plansBefore(plan).length >= before.length;
}

/** The user chose to use this plan, or handed it over. @param {Plan} plan */
export const markInUse = (plan) => note(plan, { inUse: true });

/** @param {Plan} plan */
export const isInUse = (plan) => Boolean(runs.get(plan.job.id)?.inUse);

/** The place of the plan that the shops most likely have: the last in use, or else the first. @param {Earlier[]} plans */
export const likelyInUse = (plans) =>
  Math.max(0, ...plans.map(({ plan, view }, at) => (view === "new" && isInUse(plan) ? at : 0)));

/**
 * @param {Plan} plan
 * @param {Plan} next the plan that was made from it
 * @param {(format: string) => Promise<Blob>} file a result file of `plan`
 */
export function noteRerun(plan, next, file) {
  const before = [...(runs.get(plan.job.id)?.before ?? [])];
  /** @type {Earlier["view"][]} */
  const views = !before.length && plan.views.includes("current") ? ["current"] : [];
  if (!plan.scored) views.push("new");
  if (earlier.has(plan) || !before.length)
    earlier.set(next, [
      ...plansBefore(plan),
      ...views.map((view) => ({ plan, view, workbook: () => file(FORMATS[view]) })),
    ]);
  for (const view of views) before.push([plan.job.id, view]);
  note(next, { before });
}
