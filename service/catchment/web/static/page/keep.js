// The dialog that keeps the plan on screen, or changes what a kept plan is called.

/** @import { KeptPlan, Label } from "../api/plan-types.js" */
/** @import { Job } from "../api/types.js" */
import { caller } from "../api/jobs.js";
import { deletePlan, keepPlan, relabelPlan } from "../api/plans.js";
import { perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { stemOf } from "../text/file-names.js";
import { byId, fill } from "../ui/dom.js";

const MAKER = "catchment-made-by";
const dialog = byId("keep", HTMLDialogElement);
const [name, maker] = [byId("keep-name", HTMLInputElement), byId("keep-maker", HTMLInputElement)];
const note = byId("keep-note", HTMLTextAreaElement);
/** What the fields were filled for. What is typed stays there until it is stored. */
let subject = "";

/** @param {string} id @param {Label} label @param {(label: Label) => Promise<unknown>} store @param {string} title */
function ask(id, label, store, title) {
  if (subject !== id) [name.value, note.value, maker.value] = [label.name, label.note, label.made_by];
  subject = id;
  fill(byId("keep-title"), title);
  byId("keep-form").onsubmit = (event) => {
    event.preventDefault();
    perform(async () => {
      await store({ name: name.value, note: note.value, made_by: maker.value });
      subject = "";
    });
  };
  dialog.showModal();
  name.select();
}

/** @param {Job} job @param {(news: string) => Promise<void>} done */
export async function askToKeep(job, done) {
  const day = new Date(job.created_at).toLocaleDateString(t("language"), { dateStyle: "long" });
  const madeBy = job.owner ?? (await caller()).name ?? localStorage.getItem(MAKER) ?? "";
  /** @param {Label} label */
  const store = async (label) => {
    const plan = await keepPlan(job, label);
    localStorage.setItem(MAKER, label.made_by);
    dialog.close();
    await done(t("kept.done", { name: plan.name }));
  };
  byId("keep-delete").hidden = true;
  ask(job.id, { name: `${stemOf(job.name).slice(0, 70)}, ${day}`, note: "", made_by: madeBy }, store, t("keep"));
}

/** @param {KeptPlan} plan @param {(news: string) => Promise<void>} done */
export function askToChange(plan, done) {
  /** @param {string} news */
  const leave = (news) => {
    dialog.close();
    return done(news);
  };
  const remove = () => deletePlan(plan).then(() => leave(t("kept.deleted", { name: plan.name })));
  byId("keep-delete").hidden = false;
  byId("keep-delete").onclick = () => confirm(t("kept.delete_sure", { name: plan.name })) && perform(remove);
  ask(plan.id, plan, (label) => relabelPlan(plan, label).then(() => leave("")), t("keep.change"));
}
