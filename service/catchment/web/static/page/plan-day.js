// The day to plan for. It goes with the run and not into the workbook, where it would outlast the closure.

/** @import { Plan } from "../map/plan.js" */
import { t } from "../text/catalogue.js";
import { dayText, today } from "../text/days.js";
import { addPending, showEdits } from "./edits.js";

let shownDay = today();
/** @type {string | null} */
let wanted = null;

export const plannedDay = () => wanted ?? shownDay;

/** @param {Plan} plan */
export function resetDay(plan) {
  shownDay = plan.data.plan_date ?? today();
  wanted = null;
}

/** @param {string | null} day */
export function setDay(day) {
  wanted = day === shownDay ? null : day;
  showEdits();
}

/** @returns {Record<string, string>} */
export const dayParameters = () => (wanted ? { plan_date: wanted } : {});

addPending({
  lines: () => (wanted ? [{ text: t("edit.day", { day: dayText(wanted) }), undo: () => setDay(null) }] : []),
  edits: () => ({}),
});
