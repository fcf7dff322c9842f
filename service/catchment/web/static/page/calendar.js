// The calendar of closures: a bar for each, and what happens in each period.

/** @import { Calendar, Study } from "../api/types.js" */
import { t } from "../text/catalogue.js";
import { dayNumber, daysText, dayText } from "../text/days.js";
import { shopLabel } from "../text/format.js";
import { byId, el, link, paragraph } from "../ui/dom.js";
import { table } from "../ui/lists.js";
import { hasEdits } from "./edits.js";
import { plannedDay, setDay } from "./plan-day.js";

/** How much of a closure without an end is drawn. */
const OPEN_END_DAYS = 7;

/** @param {Calendar} calendar */
function timeline({ closures, collisions, periods }) {
  const end = periods[periods.length - 1];
  const start = dayNumber(periods[0].first_day);
  const length = (end.last_day ? dayNumber(end.last_day) + 1 : dayNumber(end.first_day) + OPEN_END_DAYS) - start;
  /** @param {string} className @param {string | null} first @param {string | null} last */
  const bar = (className, first, last) => {
    const [from, to] = [first ? Math.max(dayNumber(first) - start, 0) : 0, last ? dayNumber(last) + 1 - start : length];
    const element = el("span", { className, title: daysText(first, last) });
    Object.assign(element.style, { left: `${(100 * from) / length}%`, width: `${(100 * (to - from)) / length}%` });
    return element;
  };
  /** @param {Calendar["closures"][number]} closure */
  const track = ({ retailer_id: id, closed_from: first, closed_until: last }) =>
    el(
      "div",
      { className: "track" },
      bar("away", first, last),
      collisions
        .filter((each) => each.retailer_ids.includes(id))
        .map((each) => bar("clash", each.first_day, each.last_day)),
    );
  return table(closures, [
    ["column.shop", (closure) => shopLabel(closure.retailer_id, closure.name)],
    ["column.closed_days", (closure) => daysText(closure.closed_from, closure.closed_until)],
    ["column.postcodes", (closure) => closure.postcodes, "figure"],
    ["column.timeline", track],
  ]);
}

/** @param {string} day */
function planFor(day) {
  byId("study", HTMLDialogElement).close();
  setDay(day);
  if (hasEdits()) byId("rerun").focus();
}

function otherDay() {
  const day = el("input", { type: "date", value: plannedDay(), required: true, min: "2000-01-01", max: "2999-12-31" });
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    planFor(day.value);
  };
  const label = el("label", { className: "check" }, t("calendar.other_day"), day);
  return el("form", { className: "buttons", onsubmit }, label, el("button", {}, t("calendar.choose_day")));
}

/** @param {Calendar} calendar @param {boolean} canPlan */
function periods({ periods: rows, closures }, canPlan) {
  const labels = new Map(closures.map(({ retailer_id: id, name }) => [id, shopLabel(id, name)]));
  /** @param {Calendar["periods"][number]} period */
  const outcome = ({ status, text }) =>
    paragraph(text, ["over_capacity", "impossible"].includes(status) ? "clashing" : "");
  /** @param {Calendar["periods"][number]} period */
  const offer = ({ first_day: day }) => link(t("calendar.plan", { day: dayText(day) }), () => planFor(day));
  return table(rows, [
    ["column.days", (period) => daysText(period.first_day, period.last_day)],
    ["column.closed_shops", (period) => period.closed.map((id) => labels.get(id)).join(", ")],
    ["column.coping", (period) => [outcome(period), canPlan && offer(period)]],
  ]);
}

/** @param {Study} result @param {boolean} canPlan whether it is that of the plan on screen */
export function calendarContent(result, canPlan) {
  const calendar = /** @type {Calendar} */ (/** @type {unknown} */ (result));
  if (!calendar.closures.length) return [paragraph(t("calendar.none"))];
  return [
    el("strong", {}, calendar.headline),
    ...timeline(calendar),
    ...calendar.collisions.map(({ text }) => paragraph(text, "clashing")),
    el("h3", {}, t("calendar.periods")),
    ...periods(calendar, canPlan),
    canPlan && otherDay(),
  ];
}
