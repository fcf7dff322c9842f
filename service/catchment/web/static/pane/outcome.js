// What the pane says when a button has done its work, and what it asks first.

/** @import { Content } from "../ui/dom.js" */
import { Refusal } from "../api/client.js";
import { perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { byId, el, fill, link, paragraph, saveFile } from "../ui/dom.js";
import { showPlacesAs } from "../ui/lists.js";
import * as excel from "./excel.js";

/** Above this, a workbook as base64 would pass the 5 MB of a request on the web. */
const LARGEST_OPENED_BYTES = 3_500_000;
const CELL = /^(?:'(.+)'|([^':]+))!([A-Z]+\d+(?::[A-Z]+\d+)?)$/;

/** The sheets that were sent. A place elsewhere is in another file. @type {string[]} */
let sheets = [];

/** @param {string[]} names */
export function linkPlacesOn(names) {
  sheets = names;
}

/** @param {string} sheet @param {string} [address] */
const jump = (sheet, address) => () =>
  excel.show(sheet, address).catch(() => perform(() => Promise.reject(new Refusal(t("pane.no_sheet", { sheet })))));

showPlacesAs((location) => {
  if (/^[a-z_]+$/.test(location)) return null; // What a button sent has no cell.
  const [, quoted, plain, address] = location.match(CELL) ?? [];
  const sheet = quoted?.replaceAll("''", "'") ?? plain;
  return el("code", {}, sheets.includes(sheet) ? link(location, jump(sheet, address)) : location);
});

/** @param {string[]} names */
export const sheetLinks = (names) =>
  el(
    "div",
    { className: "sheets" },
    names.map((name) => link(name, jump(name))),
  );

/** @param {string[]} lines */
export const note = (...lines) =>
  el(
    "div",
    { className: "doubts", role: "alert" },
    lines.map((line) => paragraph(line)),
  );

/** @param {string} headline @param {{ above?: Content, below?: Content, trouble?: boolean }} parts */
export function say(headline, { above, below, trouble = false } = {}) {
  fill(byId("outcome"), above, el("h1", { id: "headline", className: trouble ? "trouble" : "" }, headline), below);
  byId("outcome").hidden = false;
}

/** Office makes `confirm` throw. @param {string} title @param {string} question */
export async function agrees(title, question, doubtful = false) {
  const dialog = byId("confirm", HTMLDialogElement);
  const lines = question.split(/\n+/);
  fill(byId("confirm-text"), doubtful ? note(...lines) : lines.map((line) => paragraph(line)));
  fill(byId("confirm-title"), title);
  const answer = answerIn(dialog);
  byId(doubtful ? "confirm-no" : "confirm-yes").focus();
  return (await answer) === "yes";
}

/** Opens a dialog, and gives the value of the button that closed it. @param {HTMLDialogElement} dialog */
export async function answerIn(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  return dialog.returnValue;
}

/** @param {Blob} blob @returns {Promise<string>} */
const asBase64 = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,")[1]);
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });

/** Opens it in a window of its own, or where Excel cannot, downloads it. @param {Blob} workbook @param {string} name */
export async function openNew(workbook, name) {
  const opened =
    workbook.size <= LARGEST_OPENED_BYTES && (await excel.openWorkbook(await asBase64(workbook)).catch(() => false));
  if (!opened) saveFile(workbook, name);
  say(opened ? t("pane.opened") : t("pane.downloaded", { name }), {
    below: link(t("download.study"), () => saveFile(workbook, name)),
  });
}
