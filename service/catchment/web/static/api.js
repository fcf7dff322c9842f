// The service: the access key, retries, and jobs. Addresses are relative, so a proxy's prefix works.

import { byId } from "./dom.js";
import { t } from "./words.js";

const RETRY_PAUSES_MS = [300, 1000, 2000, 4000];
const RETRIED = [429, 502, 503, 504];
const KEY = "catchment-key";

/** A refusal that is fit to show. `errors` are the problems in the input, each with its cell. */
export class Refusal extends Error {
  constructor(detail, errors = []) {
    super(detail);
    this.errors = errors;
  }
}

/** The key is kept until the tab closes. */
async function askForKey() {
  const dialog = byId("key");
  byId("key-help").textContent = t(sessionStorage.getItem(KEY) ? "key.refused" : "key.help");
  byId("key-value").value = dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  if (dialog.returnValue !== "given") throw new Refusal(t("key.help"));
  sessionStorage.setItem(KEY, byId("key-value").value.trim());
}

async function refusalOf(answer) {
  if (!answer) return new Refusal(t("unreachable"));
  const problem = await answer.body
    .text()
    .then(JSON.parse)
    .catch(() => ({}));
  return new Refusal(problem.detail ?? t("unexpected", { status: answer.status }), problem.errors);
}

/** The whole answer, or null if the connection failed. */
async function attempt(path, options) {
  const key = sessionStorage.getItem(KEY);
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  try {
    const response = await fetch(path, { ...options, headers });
    return { ok: response.ok, status: response.status, body: await response.blob() };
  } catch {
    return null;
  }
}

/** The answer as a Blob. Every request of the page is safe to repeat, so a hiccup is retried. */
export async function request(path, options = {}) {
  const pauses = [...RETRY_PAUSES_MS];
  for (;;) {
    const answer = await attempt(path, options);
    if (answer?.ok) return answer.body;
    if (answer?.status === 401) await askForKey();
    else if (pauses.length && (!answer || RETRIED.includes(answer.status))) {
      await new Promise((resolve) => setTimeout(resolve, pauses.shift()));
    } else throw await refusalOf(answer);
  }
}

export const requestJson = async (path, options) => JSON.parse(await (await request(path, options)).text());

/** Starts a job on `source`, which is a name and a body. A repeat of the request gives the same job. */
export function submit(operation, { name, body }, parameters = {}) {
  const once = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const query = new URLSearchParams({ filename: name, ...parameters });
  const headers = { Prefer: "respond-async", "Idempotency-Key": once };
  return requestJson(`${operation}?${query}`, { method: "POST", headers, body });
}

export const isOver = (job) => job.state === "done" || job.state === "failed";
export const listJobs = async () => (await requestJson("jobs?limit=100")).jobs;
export const getJob = (id, waitSeconds = 0) => requestJson(`jobs/${id}?wait=${waitSeconds}`);
export const stopJob = (job) => request(`jobs/${job.id}/stop`, { method: "POST" });
export const deleteJob = (job) => request(`jobs/${job.id}`, { method: "DELETE" });
export const resultFile = (job, format) => request(`jobs/${job.id}/result?format=${format}`);
export const resultJson = (job, format) => requestJson(`jobs/${job.id}/result?format=${format}`);
