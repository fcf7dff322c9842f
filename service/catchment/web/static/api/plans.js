// Keeping plans, comparing two, and going back to one.

/** @import { KeptPlan, Label, PlanSource } from "./plan-types.js" */
/** @import { Job } from "./types.js" */
import { request, requestJson } from "./client.js";
import { getJob, submit } from "./jobs.js";

/** @param {string} method @param {object} body */
const sending = (method, body) => ({
  method,
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify(body),
});

/** @type {(query: Record<string, string>) => Promise<KeptPlan[]>} */
export const listPlans = async (query) => (await requestJson(`plans?${new URLSearchParams(query)}`)).plans;

/** @type {(job: Job, label: Label) => Promise<KeptPlan>} */
export const keepPlan = (job, label) => requestJson("plans", sending("POST", { job: job.id, ...label }));

/** @type {(plan: KeptPlan, label: Label) => Promise<KeptPlan>} */
export const relabelPlan = (plan, label) => requestJson(`plans/${plan.id}`, sending("PATCH", label));

/** @param {KeptPlan} plan */
export const deletePlan = (plan) => request(`plans/${plan.id}`, { method: "DELETE" });

/** @param {KeptPlan} plan */
export const planWorkbook = (plan) => request(`plans/${plan.id}/result?format=original`);

/** A finished run with a copy of the plan. @param {KeptPlan} plan */
export const planAsJob = async (plan) => getJob((await requestJson(`plans/${plan.id}/open`, { method: "POST" })).job);

/**
 * Starts an operation on plans: files go in the body, and ids in the query.
 * @param {"plans/compare" | "plans/restore"} operation
 * @param {[field: string, source: PlanSource][]} sources
 * @param {string} format
 */
export function submitPlans(operation, sources, format) {
  const body = new FormData();
  /** @type {Record<string, string>} */
  const parameters = { format };
  for (const [field, source] of sources) {
    if (typeof source === "string") parameters[field] = source;
    else body.append(field, source);
  }
  return submit(operation, { name: "", body }, parameters);
}
