// Solve and Choose shops. They replace Assignments, so they first ask about a plan that stands only there.

import { Refusal } from "../api/client.js";
import { perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { byId, fill, paragraph } from "../ui/dom.js";
import { howMany, showFault } from "../ui/how-many.js";
import { lastChoice, send } from "./dispatch.js";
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

/** After a choice it chooses again, since other shops may suit the practical style. */
export const makePractical = () => solve({ ...lastChoice, style: "practical" }, lastChoice ? "choose" : "solve");

/** The dialog stays open until it has a number that can be sent. @param {SubmitEvent} event */
export function chooseShops(event) {
  const { way, count } = howMany();
  if (way !== "steps" && !(count >= (way === "lose" ? 1 : 0))) {
    event.preventDefault();
    return showFault(t("pane.choose.whole"));
  }
  showFault();
  scrollTo(0, 0);
  const [name, value] = way === "lose" ? ["leave_out", count] : ["open_count", way === "use" ? count : "none"];
  perform(() => solve({ [name]: `${value}` }, "choose"));
}
