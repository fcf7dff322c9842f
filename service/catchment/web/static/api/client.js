// Requests to the service, with the access key and retries. Its address follows from this file's, so a proxy's prefix works.

/** @import { Notice } from "./types.js" */
import { language, t } from "../text/catalogue.js";

const SERVICE = new URL("../../", import.meta.url);
const RETRY_PAUSES_MS = [300, 1000, 2000, 4000];
const RETRIED = [429, 502, 503, 504];
const KEY = "catchment-key";

/** A refusal that is fit to show. `errors` are the problems in the input, each with its cell. */
export class Refusal extends Error {
  /** That of the answer, if there was one. */
  status = 0;

  /** @param {string} detail @param {Notice[]} errors @param {unknown} [grids] the errors as sheets, if asked for */
  constructor(detail, errors = [], grids = undefined) {
    super(detail);
    this.errors = errors;
    this.grids = grids;
  }
}

/** @type {(refused: boolean) => Promise<string | null>} */
let askForKey = async () => null;

/**
 * Says how this screen asks for the access key. An answer of null gives the request up.
 * @param {typeof askForKey} ask
 */
export function onKeyNeeded(ask) {
  askForKey = ask;
}

/** The key is kept until the tab closes. */
async function renewKey() {
  const key = await askForKey(Boolean(sessionStorage.getItem(KEY)));
  if (key === null) throw new Refusal(t("key.help"));
  sessionStorage.setItem(KEY, key);
}

/** @param {{ status: number, body: Blob } | null} answer */
async function refusalOf(answer) {
  if (!answer) return new Refusal(t("unreachable"));
  const problem = await answer.body
    .text()
    .then(JSON.parse)
    .catch(() => ({}));
  const refusal = new Refusal(
    problem.detail ?? t("unexpected", { status: answer.status }),
    problem.errors,
    problem.grids,
  );
  return Object.assign(refusal, { status: answer.status });
}

/**
 * The whole answer, or null if the connection failed.
 * @param {string} path
 * @param {RequestInit} options
 */
async function attempt(path, options) {
  const key = sessionStorage.getItem(KEY);
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const address = new URL(path, SERVICE);
  address.searchParams.set("language", language);
  try {
    const response = await fetch(address, { ...options, headers });
    return { ok: response.ok, status: response.status, body: await response.blob() };
  } catch {
    return null;
  }
}

/**
 * The answer as a Blob. Every request of the page is safe to repeat, so a hiccup is retried.
 * @param {string} path
 * @param {RequestInit} options
 */
export async function request(path, options = {}) {
  const pauses = [...RETRY_PAUSES_MS];
  for (;;) {
    const answer = await attempt(path, options);
    if (answer?.ok) return answer.body;
    if (answer?.status === 401) await renewKey();
    else if (pauses.length && (!answer || RETRIED.includes(answer.status))) {
      await new Promise((resolve) => setTimeout(resolve, pauses.shift()));
    } else throw await refusalOf(answer);
  }
}

/** @param {string} path @param {RequestInit} [options] */
export const requestJson = async (path, options) => JSON.parse(await (await request(path, options)).text());
