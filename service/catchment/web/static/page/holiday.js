// The days on which a shop is closed, on its card.

/** @import { Shop } from "../map/plan.js" */
import { mustWait } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { daysText } from "../text/days.js";
import { el, link, paragraph } from "../ui/dom.js";
import { addPending, showEdits } from "./edits.js";
import { plannedDay, setDay } from "./plan-day.js";

/** @typedef {{ closed_from: string | null, closed_until: string | null }} Days */

/** @type {Map<Shop, Days>} */
const pending = new Map();

export const clearHolidays = () => pending.clear();

/** @param {Shop} shop @returns {Days} */
const asGiven = (shop) => ({ closed_from: shop.closed_from ?? null, closed_until: shop.closed_until ?? null });

/** A closure that is still to come is planned for its first day. @param {Shop} shop @param {Days} days */
function setDays(shop, days) {
  if (pending.get(shop)?.closed_from === plannedDay()) setDay(null);
  pending.set(shop, days);
  if (JSON.stringify(days) === JSON.stringify(asGiven(shop))) pending.delete(shop);
  else if (days.closed_from && days.closed_from > plannedDay()) setDay(days.closed_from);
  showEdits();
}

/** @param {Shop} shop @param {() => void} done */
export function holidayForm(shop, done) {
  const days = pending.get(shop) ?? asGiven(shop);
  const isSet = Boolean(days.closed_from || days.closed_until);
  const first = el("input", { type: "date", value: days.closed_from ?? "", min: "2000-01-01", max: "2999-12-31" });
  const last = el("input", { type: "date", value: days.closed_until ?? "", max: first.max });
  const check = () => {
    last.min = first.value || first.min;
    first.required = !last.value;
  };
  check();
  /** @param {Days} wanted */
  const keep = (wanted) => {
    if (mustWait()) return;
    setDays(shop, wanted);
    done();
  };
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    keep({ closed_from: first.value || null, closed_until: last.value || null });
  };
  const remove = () => keep({ closed_from: null, closed_until: null });
  /** On a laptop the form opens below the card's edge. @param {Event} event */
  const ontoggle = ({ target }) => target instanceof Element && target.scrollIntoView({ block: "nearest" });
  return el(
    "details",
    { className: "holiday", ontoggle },
    el("summary", {}, isSet ? t("holiday.set", { days: daysText(days.closed_from, days.closed_until) }) : t("holiday")),
    el(
      "form",
      { className: "fields", onsubmit, oninput: check },
      el(
        "div",
        { className: "days" },
        el("label", {}, t("holiday.first"), first),
        el("label", {}, t("holiday.last"), last),
      ),
      paragraph(t("holiday.help"), "muted"),
      el(
        "div",
        { className: "buttons" },
        el("button", { className: "primary" }, t("holiday.keep")),
        isSet && link(t("holiday.remove"), remove),
      ),
    ),
  );
}

/** @param {Shop} shop @param {Days} days */
const describe = (shop, { closed_from: first, closed_until: last }) =>
  first || last
    ? t("edit.holiday", { shop: shop.label, days: daysText(first, last) })
    : t("edit.no_holiday", { shop: shop.label });

addPending({
  lines: () =>
    [...pending].map(([shop, days]) => ({ text: describe(shop, days), undo: () => setDays(shop, asGiven(shop)) })),
  edits: () => ({ retailers: [...pending].map(([{ retailer_id }, days]) => ({ retailer_id, ...days })) }),
});
