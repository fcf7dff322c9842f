// Choosing two plans to compare: kept ones, the one on screen, or files.

/** @import { KeptPlan, PlanSource, Side } from "../api/plan-types.js" */
/** @import { Job } from "../api/types.js" */
import { resultFile, resultJson } from "../api/jobs.js";
import { listPlans, submitPlans } from "../api/plans.js";
import { finished, perform, tell } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { workbookName } from "../text/file-names.js";
import { moment } from "../text/format.js";
import { byId, el, fill, saveFile } from "../ui/dom.js";
import { SIDES, showDifference } from "./difference.js";

const CHOOSE_FILE = "choose";
const dialog = byId("two-plans", HTMLDialogElement);
const chooser = byId("two-plans-file", HTMLInputElement);
const menus = SIDES.map((side) => byId(`two-plans-${side}`, HTMLSelectElement));
/** The files that were chosen, under the value of their option. @type {Map<string, File>} */
const files = new Map();

/** @param {string} status */
function say(status) {
  fill(byId("two-plans-status"), status);
  byId("two-plans-result").hidden = Boolean(status);
}

/** @param {Job} job @param {Record<Side, { name: string }>} plans */
async function download(job, { before, after }) {
  tell(t("writing"));
  const file = await resultFile(job, "xlsx");
  saveFile(file, workbookName(after.name, t("two.file", { name: before.name }), job.created_at, file));
}

async function compare() {
  for (const menu of menus) menu.dataset.chosen = menu.value;
  if (menus.some((menu) => !menu.value)) return say(t("two.choose"));
  /** @type {[string, PlanSource][]} */
  const sources = menus.map(({ value }, at) => [SIDES[at], files.get(value) ?? value]);
  say(t("two.working"));
  for (const menu of menus) menu.disabled = true;
  try {
    const job = await finished(await submitPlans("plans/compare", sources, "map"));
    const data = await resultJson(job, "map");
    say("");
    showDifference(job, data);
    byId("two-plans-download").onclick = () => perform(() => download(job, data.summary));
  } finally {
    for (const menu of menus) menu.disabled = false;
  }
}

/** @param {HTMLSelectElement} menu */
function chooseFile(menu) {
  menu.value = menu.dataset.chosen ?? "";
  chooser.onchange = () => {
    const [file] = chooser.files ?? [];
    chooser.value = "";
    if (!file) return;
    const value = `file ${files.size}`;
    files.set(value, file);
    for (const each of menus) each.add(el("option", { value }, file.name), 1);
    menu.value = value;
    perform(compare);
  };
  chooser.click();
}

/**
 * Opens the dialog. `plan` is compared with the plan on screen, or else with the latest other one, the older first.
 * @param {KeptPlan | null} plan
 * @param {Job | null} onScreen
 */
export async function comparePlans(plan, onScreen) {
  const plans = await listPlans({ limit: "1000" });
  if (plan && !plans.some(({ id }) => id === plan.id)) plans.push(plan);
  const choices = [
    ["", t("two.none")],
    ...(onScreen ? [[onScreen.id, t("two.on_screen")]] : []),
    [CHOOSE_FILE, t("two.a_file")],
    ...plans.map(({ id, name, made_at: madeAt }) => [id, `${name} (${moment(madeAt)})`]),
  ];
  const shown = onScreen ? [{ id: onScreen.id, made_at: onScreen.created_at }] : [];
  const other = plan ? [...shown, ...plans].find((each) => each.made_at !== plan.made_at) : shown[0];
  const pair = plan && other && other.made_at < plan.made_at ? [other, plan] : [plan, other];
  files.clear();
  for (const [at, menu] of menus.entries()) {
    fill(
      menu,
      choices.map(([value, words]) => el("option", { value, hidden: !value }, words)),
    );
    menu.value = pair[at]?.id ?? "";
  }
  dialog.showModal();
  await compare();
}

for (const menu of menus) menu.onchange = () => (menu.value === CHOOSE_FILE ? chooseFile(menu) : perform(compare));
