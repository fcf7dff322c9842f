// What this phone keeps: each shop's form from the first key, and the shops of each link.

/** @import { PhoneForms, Visit } from "../api/survey-types.js" */
/** @import { Row } from "./checks.js" */
import { byId } from "../ui/dom.js";
import { emptyRow } from "./checks.js";

/**
 * `form` and `revision` let the service tell a correction from a repeat. `link` is the one that it was sent through.
 * @typedef {{ rows: Row[], day: string, remark: string }} Typed
 * @typedef {"new" | "draft" | "queued" | "sent"} State
 * @typedef {Typed & { form: string, revision: number, state: State, link?: string, refusal?: string }} Draft
 */

/** What the browser would not keep. @type {Map<string, string>} */
const unsaved = new Map();

/** @param {string} key */
function load(key) {
  try {
    return JSON.parse(unsaved.get(key) ?? localStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} key @param {object} value */
function store(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, JSON.stringify(value));
  }
  byId("no-storage").hidden = !unsaved.size;
}

/** @type {(secret: string) => PhoneForms | null} */
export const keptForms = (secret) => load(`catchment-link-1 ${secret}`);
/** @type {(secret: string, forms: PhoneForms) => void} */
export const keepForms = (secret, forms) => store(`catchment-link-1 ${secret}`, forms);

/** By shop, so that a new link finds what was typed under one that has expired. @param {Visit} shop */
const keyOf = (shop) => `catchment-form-1 ${JSON.stringify([shop.retailer_id, shop.name, shop.postcode])}`;

export function today() {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

const randomId = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

/** A form that was sent through another link is done with. @param {Visit} shop @param {PhoneForms} forms */
export function draftOf(shop, forms) {
  /** @type {Draft | null} */
  const kept = load(keyOf(shop));
  /** @type {Draft} */
  const blank = { form: randomId(), revision: 0, state: "new", rows: [emptyRow()], day: today(), remark: "" };
  return kept && (kept.state !== "sent" || kept.link === forms.id) ? kept : blank;
}

/** @param {Visit} shop @param {PhoneForms} forms @param {Partial<Draft>} changes */
export const amend = (shop, forms, changes) => store(keyOf(shop), { ...draftOf(shop, forms), ...changes });

/** @param {Visit} shop @param {PhoneForms} forms @param {Typed} typed */
export const revise = (shop, forms, typed) =>
  amend(shop, forms, { ...typed, revision: draftOf(shop, forms).revision + 1, state: "draft", refusal: undefined });
