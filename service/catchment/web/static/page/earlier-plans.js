// Each rerun makes the plan before it the current one, which the shops may never have had. These are the plans on the way.

/** @import { Plan } from "../map/plan.js" */

/**
 * `workbook` gives one that has this view of the plan as its current plan.
 * @typedef {{ plan: Plan, view: "current" | "new", workbook: () => Promise<Blob> }} Earlier
 */

/** @type {WeakMap<Plan, Earlier[]>} */
const earlier = new WeakMap();
/** @type {WeakSet<Plan>} */
const inUse = new WeakSet();

/** Oldest first. @param {Plan} plan */
export const plansBefore = (plan) => earlier.get(plan) ?? [];

/** The user chose to use this plan, or handed it over. @param {Plan} plan */
export function markInUse(plan) {
  inUse.add(plan);
}

/** @param {Plan} plan */
export const isInUse = (plan) => inUse.has(plan);

/** The place of the plan that the shops most likely have: the last in use, or else the first. @param {Earlier[]} plans */
export const likelyInUse = (plans) =>
  Math.max(0, ...plans.map(({ plan, view }, at) => (view === "new" && inUse.has(plan) ? at : 0)));

/**
 * @param {Plan} plan
 * @param {Plan} next the plan that was made from it
 * @param {(format: string) => Promise<Blob>} file a result file of `plan`
 */
export function noteRerun(plan, next, file) {
  const plans = [...plansBefore(plan)];
  if (!plans.length && plan.views.includes("current"))
    plans.push({ plan, view: "current", workbook: () => file("original") });
  if (!plan.scored) plans.push({ plan, view: "new", workbook: () => file("adopted-original") });
  earlier.set(next, plans);
}
