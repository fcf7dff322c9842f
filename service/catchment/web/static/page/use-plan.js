// Use this plan: the user's workbook, with the plan on screen as its current plan.

/** @import { Plan } from "../map/plan.js" */
import { t } from "../text/catalogue.js";
import { byId, fill } from "../ui/dom.js";

const note = byId("used");
let isTemporary = false;

/** @param {Plan} plan */
export function offerUse(plan) {
  byId("use-plan").hidden = plan.scored;
  note.hidden = true;
  isTemporary = plan.shops.some((shop) => shop.closed && shop.closed_until && !shop.closed_always);
}

/** @param {string} name of the file that was saved */
export function noteUse(name) {
  note.hidden = false;
  fill(note, t("use_plan.done", { name }), " ", isTemporary && t("use_plan.temporary"));
}
