// Solve and Choose shops. They replace Assignments, so they first ask about a plan that stands only there.

import { Refusal } from "../api/client.js";
import { byId, fill, paragraph } from "../ui/dom.js";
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
  const count = byId("open-count", HTMLInputElement).value.trim();
  await solve(count ? { open_count: count } : {}, "choose");
}
