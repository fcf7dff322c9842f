// The survey on a phone: the shops of one link, and the form of each. It works on without a connection.

/** @import { Visit } from "../api/survey-types.js" */
import { t } from "../text/catalogue.js";
import { moment, shopLabel } from "../text/format.js";
import { switchLanguage } from "../text/switch.js";
import { byId, el, fill } from "../ui/dom.js";
import { inPortions } from "../ui/lists.js";
import { shelvesOf } from "./checks.js";
import { draftOf, keepForms, keptForms } from "./drafts.js";
import { ask, secret, sendQueued } from "./outbox.js";
import { showForm } from "./shop-form.js";
import { spaceText, volume } from "./space.js";

const RETRY_MS = 10_000;
const FILTER_FROM = 10;
const filter = byId("filter", HTMLInputElement);

let forms = keptForms(secret);
/** Whether the service has said that the link is open, and why not if it has said otherwise. */
let [isChecked, closed] = [false, ""];
let isSending = false;
let refresh = () => {};

const queuedText = () => t(closed ? "phone.stranded" : isSending ? "phone.sending" : "phone.offline");

/** @param {Visit} shop */
function shopButton(shop) {
  const { state, rows } = draftOf(shop, /** @type {NonNullable<typeof forms>} */ (forms));
  const onclick = () => {
    history.pushState({ shop: shop.retailer_id }, "");
    show();
  };
  const facts = [shop.postcode, t(`phone.state.${state}`), state !== "new" && spaceText(volume(shelvesOf(rows)))];
  const line = el("span", {}, facts.filter(Boolean).join(" · "));
  return el("button", { className: state, onclick }, shopLabel(shop.retailer_id, shop.name), line);
}

function showShops() {
  const link = forms;
  if (!link) return;
  const done = link.visits.filter((shop) => draftOf(shop, link).state === "sent").length;
  const wanted = filter.value.trim().toLowerCase();
  const found = link.visits.filter((s) => `${s.retailer_id} ${s.name} ${s.postcode}`.toLowerCase().includes(wanted));
  fill(byId("progress"), t("phone.progress", { done, count: link.visits.length }));
  fill(byId("valid"), !closed && t("survey.valid", { moment: moment(link.expires_at) }));
  filter.hidden = link.visits.length < FILTER_FROM;
  fill(byId("shop-list"));
  byId("shop-list").nextElementSibling?.remove();
  byId("shop-list").after(inPortions(byId("shop-list"), found, shopButton));
}

/** The shop on screen is kept in the browser's history, so that Back and a reload do what they should. */
function show() {
  if (!forms) return;
  const isOnly = forms.visits.length === 1;
  const shop = forms.visits.find((each) => isOnly || each.retailer_id === history.state?.shop);
  byId("form").hidden = !shop;
  byId("shops").hidden = Boolean(shop);
  byId("back").hidden = !shop || isOnly;
  byId("brand").hidden = !byId("back").hidden;
  refresh = shop ? showForm(shop, forms, { onQueued: exchange, queuedText }) : showShops;
  refresh();
  byId(shop ? "shop" : "progress").focus();
}

/** Gives why the link shows nothing, if that is so. */
async function checkLink() {
  const answer = await ask();
  closed = answer.closed ?? "";
  isChecked = Boolean(answer.forms || answer.closed);
  if (answer.forms) keepForms(secret, answer.forms);
  if (answer.forms && !forms) {
    forms = answer.forms;
    show();
  }
  return forms ? "" : (answer.refusal ?? t("phone.unreachable"));
}

async function exchange() {
  const link = forms;
  const hasQueue = link?.visits.some((shop) => draftOf(shop, link).state === "queued");
  if (isSending || closed || (isChecked && !hasQueue)) return;
  isSending = true;
  const trouble = isChecked ? "" : await checkLink();
  if (forms && isChecked && !closed) closed = (await sendQueued(forms)).closed ?? "";
  isSending = false;
  fill(byId("closed"), closed || trouble);
  byId("closed").hidden = false;
  if (isChecked || hasQueue) refresh();
}

/** So that a reload needs no connection. Browsers allow this only over HTTPS, or on the service's own computer. */
async function keepPage() {
  if (!("serviceWorker" in navigator)) return;
  const files = performance.getEntriesByType("resource").map(({ name }) => name);
  const cache = await caches.open("catchment-survey");
  await cache.addAll([location.pathname, ...new Set(files.filter((name) => name.includes("/static/")))]);
  await navigator.serviceWorker.register("offline.js");
}

byId("back").onclick = () => history.back();
byId("language").onclick = switchLanguage;
filter.oninput = showShops;
window.onpopstate = show;
window.onhashchange = () => location.reload();
window.ononline = document.onvisibilitychange = exchange;
setInterval(exchange, RETRY_MS);
show();
exchange();
keepPage().catch(() => {}); // what was typed is kept all the same
