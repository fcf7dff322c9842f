// The fields for one size of shelf, with its space and what is wrong with it.

/** @import { Field, Finding, Row } from "./checks.js" */
import { t } from "../text/catalogue.js";
import { el, fill } from "../ui/dom.js";
import { FIELDS, findings, shelvesOf } from "./checks.js";
import { spaceText, volume } from "./space.js";

/**
 * It writes into `row`. Until `showAll`, it is silent about the field being typed in and about those not reached yet.
 * @param {Row} row
 * @param {number} number
 * @param {{ onChange(): void, onRemove(): void }} actions
 */
export function shelfCard(row, number, { onChange, onRemove }) {
  const [space, checks] = [el("span", { className: "muted" }), el("div", { className: "checks", ariaLive: "polite" })];
  let strict = false;
  let said = "";

  /** @param {Field} field @param {string} typed */
  function set(field, typed) {
    row[field] = typed;
    onChange();
    refresh(field);
  }

  /** @param {Finding} finding */
  function line({ field, kind, text, meant }) {
    const onclick = () => {
      inputs[FIELDS.indexOf(field)].value = meant ?? "";
      set(field, meant ?? "");
    };
    const cure = meant && el("button", { type: "button", onclick }, t("phone.meant", { value: meant }));
    return el("p", { className: kind }, text, cure);
  }

  /** @param {Field} [typing] */
  function refresh(typing) {
    const found = findings(row).filter(({ field }) => field !== typing && (strict || row[field].trim()));
    const shelves = shelvesOf([row]);
    fill(space, shelves.length > 0 && spaceText(volume(shelves)));
    for (const [at, input] of inputs.entries())
      input.ariaInvalid = String(found.some(({ field, kind }) => field === FIELDS[at] && kind === "error"));
    if (said !== JSON.stringify(found)) fill(checks, found.map(line)); // or a button would go from under a finger
    said = JSON.stringify(found);
  }

  const inputs = FIELDS.map((field) =>
    el("input", {
      type: "text",
      inputMode: field === "count" ? "numeric" : "decimal",
      placeholder: field === "count" ? "1" : "",
      enterKeyHint: "next",
      autocomplete: "off",
      maxLength: 12,
      value: row[field],
      oninput: (event) => set(field, /** @type {HTMLInputElement} */ (event.target).value),
      onblur: () => refresh(),
    }),
  );
  const title = t("phone.shelf", { number });
  const remove = el("button", { type: "button", className: "quiet", onclick: onRemove }, t("phone.remove"));
  const element = el(
    "div",
    { className: "shelf", role: "group", ariaLabel: title },
    el("div", { className: "heading" }, el("strong", {}, title), space, remove),
    FIELDS.map((field, at) => el("label", {}, t(`phone.field.${field}`), inputs[at])),
    checks,
  );
  refresh();
  const showAll = () => {
    strict = true;
    refresh();
  };
  return { element, showAll };
}
