// The dialog that asks for the access key.

import { t } from "../text/catalogue.js";
import { byId } from "../ui/dom.js";

/** The key, or null if the user closed the dialog. @param {boolean} refused whether the last key was wrong */
export async function askForKey(refused) {
  const [dialog, field] = [byId("key", HTMLDialogElement), byId("key-value", HTMLInputElement)];
  byId("key-help").textContent = t(refused ? "key.refused" : "key.help");
  field.value = dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  return dialog.returnValue === "given" ? field.value.trim() : null;
}
