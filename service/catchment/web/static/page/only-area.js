// Planning only one town, or some postcodes.

/** @import { Plan } from "../map/plan.js" */
import { mustWait } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { byId } from "../ui/dom.js";
import { addPending, hasEdits, showEdits } from "./edits.js";

const field = byId("only-area-value", HTMLInputElement);
const everything = byId("only-area-all");
let shownArea = "";
let wanted = "";
let hasCurrent = false;

/** @param {Plan} plan */
export function resetArea(plan) {
  field.value = wanted = shownArea = plan.data.area ?? "";
  hasCurrent = plan.views.includes("current");
  everything.hidden = !shownArea;
}

/** The plan on screen may move postcodes outside the new area, which are to keep the shop that they really have. */
export const startsFromCurrent = () => hasCurrent && wanted !== "" && wanted !== shownArea;

/** @param {string} area */
function setArea(area) {
  field.value = wanted = area;
  showEdits();
}

/** @param {string} area */
function choose(area) {
  byId("only-area", HTMLDialogElement).close();
  if (mustWait()) return;
  setArea(area);
  if (hasEdits()) byId("rerun").focus();
}

byId("only-area-form").onsubmit = (event) => {
  event.preventDefault();
  choose(field.value.trim());
};
everything.onclick = () => choose("");

addPending({
  lines: () =>
    wanted === shownArea
      ? []
      : [{ text: wanted ? t("edit.area", { area: wanted }) : t("edit.no_area"), undo: () => setArea(shownArea) }],
  edits: () => (wanted === shownArea ? {} : { settings: { area: wanted || null } }),
});
