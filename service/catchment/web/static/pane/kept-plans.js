// Plans that the service keeps: keeping this one, comparing, and going back.

import { Refusal } from "../api/client.js";
import { keepPlan, listPlans } from "../api/plans.js";
import { t } from "../text/catalogue.js";
import { moment } from "../text/format.js";
import { byId, el, fill } from "../ui/dom.js";
import { runJob, send } from "./dispatch.js";
import { answerIn, say } from "./outcome.js";

/** @param {string} id */
const typed = (id) => byId(id, HTMLInputElement).value.trim();

export async function keepInService() {
  if (!(await answerIn(byId("label", HTMLDialogElement)))) return;
  const { job } = await runJob({ operation: "plans/score", withPlan: true }, "json");
  const label = { name: typed("label-name"), note: typed("label-note"), made_by: typed("label-maker") };
  say(t("pane.plans.kept", { name: (await keepPlan(job, label)).name }));
}

export async function useKeptPlan() {
  const plans = await listPlans({ limit: "1000" });
  if (!plans.length) throw new Refusal(t("pane.plans.none"));
  const options = () =>
    plans.map(({ id, name, made_at: made }) => el("option", { value: id }, `${name} · ${moment(made)}`));
  const [chosen, other] = [byId("plans-before", HTMLSelectElement), byId("plans-after", HTMLSelectElement)];
  fill(chosen, options());
  fill(other, el("option", { value: "" }, t("pane.plans.this")), options());
  const answer = await answerIn(byId("plans", HTMLDialogElement));
  if (answer === "back") await send({ operation: "plans/restore", parameters: { plan: chosen.value } });
  if (answer !== "compare") return;
  const parameters = { before: chosen.value, ...(other.value && { after: other.value }) };
  await send({
    operation: "plans/compare",
    parameters,
    book: other.value ? null : "after",
    withPlan: true,
    asFile: true,
  });
}
