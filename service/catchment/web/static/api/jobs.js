// Starting jobs, following them, and fetching their results.

/** @import { Job, Source } from "./types.js" */
import { request, requestJson } from "./client.js";

/**
 * Starts a job. A repeat of the request gives the same job. Input without settings gets the practical style.
 * @param {string} operation
 * @param {Source} source
 * @param {Record<string, string>} parameters
 * @returns {Promise<Job>}
 */
export function submit(operation, { name, body }, parameters = {}) {
  const once = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const query = new URLSearchParams({ filename: name, default_style: "practical", ...parameters });
  const headers = { Prefer: "respond-async", "Idempotency-Key": once };
  return requestJson(`${operation}?${query}`, { method: "POST", headers, body });
}

/** @param {Job} job */
export const isOver = (job) => job.state === "done" || job.state === "failed";

/** Without the checks of input, unless the query asks for them. @type {(query: Record<string, string>) => Promise<Job[]>} */
export const listJobs = async (query) =>
  (await requestJson(`jobs?${new URLSearchParams({ checks: "no", ...query })}`)).jobs;

/** @returns {Promise<{ name: string | null, key: "personal" | "team" | "none" }>} */
export const caller = () => requestJson("me");

/** @type {(id: string, waitSeconds?: number) => Promise<Job>} */
export const getJob = (id, waitSeconds = 0) => requestJson(`jobs/${id}?wait=${waitSeconds}`);

/** @param {Job} job */
export const stopJob = (job) => request(`jobs/${job.id}/stop`, { method: "POST" });

/** @param {Job} job */
export const deleteJob = (job) => request(`jobs/${job.id}`, { method: "DELETE" });

/** The user gave up a job that had not started, so there is neither a result nor a problem to show. */
export class Cancelled extends Error {}

/**
 * Stops a job that runs, and removes one that still waits. Gives whether it was removed.
 * @param {Job} job
 */
export async function stopOrCancel(job) {
  const stopped = JSON.parse(await (await stopJob(job)).text());
  if (stopped.state === "queued") await deleteJob(job);
  return stopped.state === "queued";
}

/** @param {Job} job @param {string} format */
export const resultFile = (job, format) => request(`jobs/${job.id}/result?format=${format}`);

/** @param {Job} job @param {string} format */
export const resultJson = (job, format) => requestJson(`jobs/${job.id}/result?format=${format}`);

/** A body with a job's workbook in this format, and the changes to make in it. @param {Job} job @param {string} format @param {object} edits */
export async function withEdits(job, format, edits) {
  const body = new FormData();
  body.append("file", await resultFile(job, format), job.name);
  body.append("edits", JSON.stringify(edits));
  return body;
}
