// Asks which plan to start from, where a workbook holds two.

/** @import { Notice } from "../api/types.js" */
import { byId, fill, selectAll } from "../ui/dom.js";
import { notices } from "../ui/lists.js";

/** @param {Notice[]} errors @param {(baseline: string) => unknown} answer */
export function askBaseline(errors, answer) {
  const dialog = byId("baseline", HTMLDialogElement);
  fill(byId("baseline-why"), notices(errors));
  for (const button of selectAll("#baseline .offers button", HTMLButtonElement)) {
    button.onclick = () => {
      dialog.close();
      answer(button.value);
    };
  }
  byId("problems").hidden = true;
  dialog.showModal();
}
