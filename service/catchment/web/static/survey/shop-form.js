// One shop's form. Every key is kept on the phone at once.

/** @import { PhoneForms, Visit } from "../api/survey-types.js" */
/** @import { Row } from "./checks.js" */
import { t } from "../text/catalogue.js";
import { shopLabel } from "../text/format.js";
import { byId, fill, selectAll } from "../ui/dom.js";
import { doubtAbout, emptyRow, MOST_SHELVES, shelvesOf } from "./checks.js";
import { amend, draftOf, revise, today } from "./drafts.js";
import { shelfCard } from "./shelf-card.js";
import { dayText, spaceText, volume } from "./space.js";

const DOUBLE_TAP_MS = 600;
const send = byId("send", HTMLButtonElement);
const [day, remark] = [byId("day", HTMLInputElement), byId("remark", HTMLTextAreaElement)];

/** @param {Visit} shop */
const known = ({ postcode, capacity_m3: capacity, surveyed_on: last }) =>
  [
    postcode,
    capacity !== null && t("phone.now", { space: spaceText(capacity) }),
    last && t("phone.last", { day: dayText(last) }),
  ]
    .filter(Boolean)
    .join(" · ");

/** The keyboard's key goes to the next field, and never sends half a shop. @param {KeyboardEvent} event */
function nextField(event) {
  if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
  event.preventDefault();
  const fields = selectAll("#shelves input", HTMLInputElement);
  (fields[fields.indexOf(event.target) + 1 || fields.length] ?? byId("add")).focus();
}

/**
 * Gives the function that shows the form's state anew. `queuedText` says why a queued form has not arrived yet.
 * @param {Visit} shop
 * @param {PhoneForms} forms
 * @param {{ onQueued(): void, queuedText(): string }} outbox
 */
export function showForm(shop, forms, { onQueued, queuedText }) {
  const opened = draftOf(shop, forms);
  /** @type {Row[]} */
  const rows = opened.rows;
  /** @type {ReturnType<typeof shelfCard>[]} */
  let cards = [];
  /** Why the last press did not send. @type {{ kind: "error" | "doubt", text: string } | null} */
  let objection = null;

  function showState() {
    const { state, refusal } = draftOf(shop, forms);
    const plain = { new: "", draft: "", queued: queuedText(), sent: t("phone.arrived") }[state];
    fill(byId("state"), objection?.text ?? refusal ?? plain);
    byId("state").className = objection?.kind ?? (refusal ? "error" : state);
    fill(byId("total"), spaceText(volume(shelvesOf(rows))));
    fill(send, t(objection?.kind === "doubt" ? "phone.send_anyway" : "phone.send"));
  }

  function onChange() {
    objection = null;
    revise(shop, forms, { rows, day: day.value, remark: remark.value });
    showState();
  }

  function showShelves() {
    cards = rows.map((row, at) => shelfCard(row, at + 1, { onChange, onRemove: () => remove(at) }));
    byId("shelves").replaceChildren(...cards.map((card) => card.element));
    byId("add").hidden = rows.length >= MOST_SHELVES;
  }

  /** @param {number} at */
  function remove(at) {
    if (shelvesOf([rows[at]]).length && !confirm(t("phone.remove.sure", { number: at + 1 }))) return;
    rows.splice(at, 1);
    onChange();
    showShelves();
  }

  /** @returns {typeof objection} */
  function objectionNow() {
    for (const card of cards) card.showAll();
    const wrong = selectAll("#shelves [aria-invalid=true], #day:invalid", HTMLInputElement)[0];
    wrong?.focus();
    if (wrong) return { kind: "error", text: t(wrong === day ? "phone.bad_day" : "phone.mend") };
    if (!shelvesOf(rows).length && !remark.value.trim()) return { kind: "error", text: t("phone.empty") };
    const isAccepted = objection?.kind === "doubt" || draftOf(shop, forms).state !== "draft";
    const doubt = !isAccepted && doubtAbout(rows, shop);
    if (doubt) document.querySelector(".checks .doubt")?.scrollIntoView({ block: "center" });
    return doubt ? { kind: "doubt", text: doubt } : null;
  }

  byId("form").onsubmit = (event) => {
    event.preventDefault();
    day.max = today();
    objection = objectionNow();
    if (objection?.kind === "doubt") {
      send.disabled = true; // or a double tap would answer the question
      setTimeout(() => (send.disabled = false), DOUBLE_TAP_MS);
    } else if (!objection) {
      amend(shop, forms, { state: "queued", refusal: undefined });
      onQueued();
    }
    showState();
  };
  byId("add").onclick = () => {
    rows.push(emptyRow());
    showShelves();
    cards.at(-1)?.element.querySelector("input")?.focus();
  };
  byId("form").onkeydown = nextField;
  day.oninput = remark.oninput = onChange;
  [day.value, day.max, remark.value] = [opened.day, today(), opened.remark];
  fill(byId("shop"), shopLabel(shop.retailer_id, shop.name));
  fill(byId("known"), known(shop));
  showShelves();
  showState();
  return showState;
}
