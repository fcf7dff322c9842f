// The list of kept plans, from which one is opened, compared, downloaded or gone back to.

/** @import { KeptPlan } from "../api/plan-types.js" */
/** @import { Job } from "../api/types.js" */
import { listPlans, planAsJob, planWorkbook } from "../api/plans.js";
import { perform, showProblem, tell } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { workbookName } from "../text/file-names.js";
import { moment } from "../text/format.js";
import { byId, el, fill, link, paragraph, saveFile } from "../ui/dom.js";
import { table } from "../ui/lists.js";
import { PagedList } from "../ui/paged-list.js";
import { comparePlans } from "./compare-plans.js";
import { askToGoBack } from "./go-back.js";
import { askToChange } from "./keep.js";

const dialog = byId("kept", HTMLDialogElement);
const filters = byId("kept-filters", HTMLFormElement);
const list = new PagedList(filters, byId("kept-body"), listPlans, draw, showProblem);

/** @type {{ onScreen: () => Job | null, open: (job: Job) => unknown }} */
let page = { onScreen: () => null, open: () => {} };

/** Says which run is on screen, and how to show another. @param {typeof page} given */
export function keptPlansOn(given) {
  page = given;
}

/** @param {KeptPlan} plan */
async function open(plan) {
  dialog.close();
  await page.open(await planAsJob(plan));
}

/** @param {KeptPlan} plan */
async function download(plan) {
  tell(t("writing"));
  const file = await planWorkbook(plan);
  saveFile(file, workbookName(plan.name, t("kept.file"), plan.made_at, file));
}

/** @param {KeptPlan} plan */
function actions(plan) {
  /** @param {string} label @param {() => unknown} task */
  const button = (label, task) => el("button", { className: "quiet", onclick: () => perform(task) }, label);
  return [
    button(t("kept.compare"), () => comparePlans(plan, page.onScreen())),
    button(t("kept.back"), () => askToGoBack(plan, page.onScreen())),
    button(t("kept.download"), () => download(plan)),
    plan.may_change && button(t("kept.edit"), () => askToChange(plan, showKept)),
  ];
}

/** @param {KeptPlan[]} plans */
function draw(plans) {
  if (!plans.length) return paragraph(t(new FormData(filters).get("search") ? "runs.no_match" : "kept.none"));
  /** @param {KeptPlan} plan */
  const named = (plan) => [link(plan.name, () => perform(() => open(plan))), paragraph(plan.note, "note muted")];
  return table(plans, [
    ["column.plan", named],
    ["column.by", (plan) => plan.made_by],
    ["column.made", (plan) => moment(plan.made_at)],
    ["column.actions", actions, "figure"],
  ]);
}

export async function showKept(news = "") {
  byId("runs", HTMLDialogElement).close();
  if (!dialog.open) filters.reset();
  await list.show(dialog.open ? undefined : 0);
  fill(byId("kept-news"), news);
  if (!dialog.open) dialog.showModal();
}

byId("kept-files").onclick = () => perform(() => comparePlans(null, page.onScreen()));
