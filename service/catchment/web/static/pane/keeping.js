// Keep a copy: the result sheets as they stand, under names that no run overwrites.

/** @import { Book, Sheet } from "./types.js" */
import { Refusal } from "../api/client.js";
import { t } from "../text/catalogue.js";
import * as excel from "./excel.js";
import { isResult, isTaken, MARK, RUN, TITLES } from "./result-sheets.js";
import { allOrNothing } from "./writing.js";

const LONGEST_NAME = 31;

/** @param {Sheet} sheet */
async function isWorthKeeping(sheet) {
  const isShown = isResult(sheet) && !sheet.hidden && !isResult(sheet, TITLES.problems);
  return isShown && (await excel.extent(sheet.name))[2] > 1;
}

/** With the lowest number that is free for all. @param {Book} book @param {Sheet[]} sheets */
function keptNames(book, sheets) {
  for (let number = 1; ; number++) {
    const room = LONGEST_NAME - t("pane.kept_sheet", { name: "", number }).length;
    const names = sheets.map((sheet) => t("pane.kept_sheet", { name: sheet.name.slice(0, room).trimEnd(), number }));
    if (!names.some((name) => isTaken(book, name))) return names;
  }
}

/** Gives the names of the copies. */
export async function keepCopy() {
  const book = await excel.outline();
  /** @type {Sheet[]} */
  const sheets = [];
  for (const sheet of book.sheets) if (await isWorthKeeping(sheet)) sheets.push(sheet);
  if (!sheets.length) throw new Refusal(t("pane.nothing_to_keep"));
  const names = keptNames(book, sheets);
  if (book.locked) throw new Refusal(t("pane.protected_workbook", { sheet: names[0] }));
  await allOrNothing(async (undo) => {
    for (const [at, sheet] of sheets.entries()) {
      await excel.addSheet(names[at], sheet.name);
      undo.push(() => excel.deleteSheet(names[at]));
      if (!sheet.locked) await excel.defineNames(names[at], { [MARK]: "=1", [RUN]: sheet.names[RUN] ?? null });
    }
  });
  return names;
}
