// Talking to the service. A form stays queued until the service says that it has it.

/** @import { PhoneForms, Visit } from "../api/survey-types.js" */
/** @import { Notice } from "../api/types.js" */
import { language } from "../text/catalogue.js";
import { shelvesOf } from "./checks.js";
import { amend, draftOf } from "./drafts.js";

const PATIENCE_MS = 15_000;
const REFUSALS = [400, 401, 403, 413, 422];

export const secret = location.hash.slice(1).replace(/[^\w-]/g, "");

/**
 * The service's own answer. Anything else, such as a shop's wifi asking to log in, counts as no connection.
 * @param {object} [form]
 * @returns {Promise<{ forms?: PhoneForms, stored?: true, closed?: string, refusal?: string }>}
 */
export async function ask(form) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`forms?language=${language}`, {
      ...(form && { method: "POST", body: JSON.stringify(form) }),
      headers: { Authorization: `Bearer ${secret}` },
      signal: giveUp.signal,
    });
    if (response.status === 204) return { stored: true };
    /** @type {PhoneForms & { detail?: string, errors?: Notice[] }} */
    const answer = await response.json();
    if (response.ok) return answer.visits ? { forms: answer } : {};
    const reason = REFUSALS.includes(response.status) ? (answer.errors?.[0]?.message ?? answer.detail) : undefined;
    return response.status === 401 ? { closed: reason } : { refusal: reason };
  } catch {
    return {};
  } finally {
    clearTimeout(timer);
  }
}

/** @param {Visit} shop @param {PhoneForms} forms */
async function send(shop, forms) {
  const { form, revision, rows, day, remark } = draftOf(shop, forms);
  const filled = { form, revision, retailer_id: shop.retailer_id, shelves: shelvesOf(rows), surveyed_on: day, remark };
  const answer = await ask(filled);
  if (draftOf(shop, forms).revision !== revision) return answer; // it was changed while it was on its way
  if (answer.stored) amend(shop, forms, { state: "sent", link: forms.id });
  if (answer.refusal) amend(shop, forms, { state: "draft", refusal: answer.refusal });
  return answer;
}

/** Sends all that is queued, or stops at the first that does not get through. @param {PhoneForms} forms */
export async function sendQueued(forms) {
  for (;;) {
    const shop = forms.visits.find((each) => draftOf(each, forms).state === "queued");
    if (!shop) return {};
    const answer = await send(shop, forms);
    if (!answer.stored && !answer.refusal) return answer;
  }
}
