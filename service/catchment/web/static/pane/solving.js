// Solve and Choose shops. They replace Assignments, so they first ask about a plan that stands only there.

import { Refusal } from "../api/client.js";
import { t } from "../text/catalogue.js";
import { byId, fill, paragraph } from "../ui/dom.js";
import { howMany, showFault } from "../ui/how-many.js";
import { send } from "./dispatch.js";
import { answerIn } from "./outcome.js";

/** @param {Record<string, string>} parameters @returns {Promise<void>} */
export async function solve(parameters = {}, operation = "solve") {
  try {
    await send({ operation, parameters: { baseline: "ask", ...parameters }, withPlan: true });
  } catch (error) {
    const unclear = error instanceof Refusal && error.errors.find(({ code }) => code === "unclear_baseline");
    if (!unclear) throw error;
    fill(byId("baseline-why"), paragraph(unclear.message));
    const baseline = await answerIn(byId("baseline", HTMLDialogElement));
    if (baseline) await solve({ ...parameters, baseline }, operation);
  }
}

export async function chooseShops() {
  if (!(await answerIn(byId("choose", HTMLDialogElement)))) return;
  const { way, count } = howMany();
  await solve(
    way === "lose" ? { leave_out: `${count}` } : { open_count: way === "use" ? `${count}` : "none" },
    "choose",
  );
}

byId("choose-form").onsubmit = (event) => {
  const { way, count } = howMany();
  if (way === "steps" || count >= (way === "lose" ? 1 : 0)) return showFault();
  event.preventDefault();
  showFault(t("pane.choose.whole"));
};
