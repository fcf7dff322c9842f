// Going back to a kept plan: it becomes the current plan in the workbook that the user has now.

/** @import { KeptPlan } from "../api/plan-types.js" */
/** @import { Job } from "../api/types.js" */
import { resultFile, resultJson } from "../api/jobs.js";
import { submitPlans } from "../api/plans.js";
import { finished, perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { workbookName } from "../text/file-names.js";
import { byId, el, fill, paragraph, saveFile } from "../ui/dom.js";
import { notices } from "../ui/lists.js";
import { hasEdits } from "./edits.js";

const dialog = byId("go-back", HTMLDialogElement);
const chooser = byId("go-back-file", HTMLInputElement);
const outcome = byId("go-back-outcome");

/** @param {KeptPlan} plan @param {File[]} files */
async function goBack(plan, files) {
  fill(outcome, paragraph(t("working"), "muted"));
  const present = files.map((file) => /** @type {[string, File]} */ (["file", file]));
  const job = await finished(await submitPlans("plans/restore", [["plan", plan.id], ...present], "original"));
  const [file, { summary, warnings }] = await Promise.all([resultFile(job, "original"), resultJson(job, "json")]);
  const name = workbookName(files[0].name, t("back.file", { name: plan.name }), job.created_at, file);
  saveFile(file, name);
  byId("go-back-choice").hidden = true;
  fill(outcome, el("strong", {}, summary.lines[0]), paragraph(t("back.saved", { name })), notices(warnings));
  outcome.focus();
}

/** @param {KeptPlan} plan @param {Job | null} onScreen */
export function askToGoBack(plan, onScreen) {
  const shown = byId("go-back-shown");
  /** @param {Job} job */
  const withShown = async (job) =>
    (!hasEdits() || confirm(t("edits.waiting"))) &&
    goBack(plan, [new File([await resultFile(job, "original")], job.name)]);
  fill(byId("go-back-title"), t("back", { name: plan.name }));
  fill(shown, onScreen && t("back.shown", { name: onScreen.name || t("unnamed") }));
  fill(outcome);
  shown.hidden = !onScreen;
  shown.onclick = () => onScreen && perform(() => withShown(onScreen));
  chooser.onchange = () => {
    const files = [...(chooser.files ?? [])];
    chooser.value = "";
    if (files.length) perform(() => goBack(plan, files));
  };
  byId("go-back-choice").hidden = false;
  dialog.showModal();
}

byId("go-back-choose").onclick = () => chooser.click();
