// Use this plan: the user's workbook, with the plan on screen as its current plan.

/** @import { Plan } from "../map/plan.js" */
import { t } from "../text/catalogue.js";
import { byId, fill } from "../ui/dom.js";

const note = byId("used");
/** What else to know about that workbook. @type {(string | false)[]} */
let remarks = [];

/** @param {Plan} plan */
export function offerUse(plan) {
  const [over, leftOut] = [plan.overloaded(plan.mainView), plan.data.choice?.left_out.length ?? 0];
  const isTemporary = plan.shops.some(
    (shop) => shop.closed && shop.closed_until && !shop.closed_always && !shop.left_out,
  );
  byId("use-plan").hidden = plan.scored;
  fill(byId("use-plan"), t(over ? "use_plan.anyway" : "use_plan"));
  note.hidden = true;
  remarks = [
    over > 0 && t("use_plan.over", { count: over }),
    leftOut > 0 && t("use_plan.left_out", { count: leftOut }),
    isTemporary && t("use_plan.temporary"),
  ];
}

/** @param {string} name of the file that was saved */
export function noteUse(name) {
  note.hidden = false;
  fill(note, [t("use_plan.done", { name }), ...remarks].filter(Boolean).join(" "));
}
