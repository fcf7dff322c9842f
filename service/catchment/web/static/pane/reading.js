// The open workbook as a request body. The service decides what in it is input, exactly as for an upload.

/** @import { Block, Cell, Sheet } from "./types.js" */
import { Refusal } from "../api/client.js";
import { t } from "../text/catalogue.js";
import { addressOf, partsWhere, rowsOf } from "./blocks.js";
import { readSheet, widthOf } from "./cells.js";
import * as excel from "./excel.js";
import { isCopy, isMarked, isResult, runOf, TITLES } from "./result-sheets.js";

/** @typedef {{ name: string, body: Blob, sheets: Map<string, string> }} Sent `sheets` has each one's cells as JSON */

/** The stretches of each number format that may show a unit. @param {string[][]} formats @param {Block} block */
function unitFormats(formats, [, , height, width]) {
  /** @type {Record<string, string[]>} */
  const found = {};
  for (let column = 0; column < width; column++) {
    for (let first = 0, row = 1; row <= height; row++) {
      const format = formats[first][column];
      if (row < height && formats[row][column] === format) continue;
      if (/[%"\\]/.test(format)) (found[format] ??= []).push(addressOf([first, column, row - first, 1]));
      first = row;
    }
  }
  return found;
}

/** @param {string} sheet @param {Block} block */
const hiddenRows = (sheet, [row, , height]) =>
  partsWhere([[row, 0, height, 1]], (blocks) => excel.areHidden(sheet, blocks));

/** What a sheet's looks say about its values. @param {string} sheet @param {Cell[][]} rows @param {string[][]} formats */
async function formatting(sheet, rows, formats) {
  /** @type {Block} */
  const block = [0, 0, rows.length, widthOf(rows)];
  const columns = Array.from({ length: block[3] }, (_, at) => /** @type {Block} */ ([0, at, rows.length, 1]));
  return {
    merged: (await excel.mergedIn(sheet, block)).map(addressOf),
    struck: (await partsWhere(columns, (blocks) => excel.areStruck(sheet, blocks))).map(addressOf),
    hidden: (await hiddenRows(sheet, block)).map(rowsOf),
    number_formats: unitFormats(formats, block),
  };
}

/**
 * Every sheet but the results. With the plan, the user's own Assignments would pass for it, and stays behind.
 * @param {boolean} withPlan
 * @returns {Promise<Sent>}
 */
export async function readInput(withPlan) {
  const book = await excel.outline();
  const plan = withPlan
    ? book.sheets.filter((sheet) => isResult(sheet, [...TITLES.assignments, ...TITLES.choice]))
    : [];
  /** @param {Sheet} sheet */
  const staysBehind = (sheet) => isResult(sheet) || isCopy(sheet) || (plan.length > 0 && sheet.name === "Assignments");
  const wanted = book.sheets.filter((sheet) => plan.includes(sheet) || !staysBehind(sheet));
  const [sheets, looks] = [new Map(), new Map()];
  for (const { name } of wanted) {
    const { rows, formats } = await readSheet(name, book.epoch);
    sheets.set(name, rows);
    if (rows.length) looks.set(name, await formatting(name, rows, formats));
  }
  const stamp = book.names.catchment_format?.replace(/^=/, "");
  const body = {
    sheets: Object.fromEntries(sheets),
    formatting: Object.fromEntries(looks),
    format: /^\d+$/.test(stamp) ? Number(stamp) : stamp,
    runs: Object.fromEntries(wanted.filter(isMarked).map((sheet) => [sheet.name, runOf(sheet) ?? ""])),
  };
  return {
    name: book.name,
    body: new Blob([JSON.stringify(body)]),
    sheets: new Map([...sheets].map(([name, rows]) => [name, JSON.stringify(rows)])),
  };
}

/** The input sheets that no longer hold what was sent. @param {Sent} sent @param {string[]} notInput */
export async function editedSince(sent, notInput = []) {
  const book = await excel.outline();
  const edited = [];
  for (const [name, cells] of sent.sheets) {
    if (notInput.includes(name)) continue;
    const isThere = book.sheets.some((sheet) => sheet.name === name);
    if (!isThere || JSON.stringify((await readSheet(name, book.epoch)).rows) !== cells) edited.push(name);
  }
  return edited;
}

/** Such as `Retailers!2:4,9:9`. Rows that a filter hides are not part of what the user chose. */
export async function selectedRows() {
  const blocks = await excel.selection().catch((error) => {
    throw excel.codeOf(error) === "InvalidSelection" ? new Refusal(t("pane.one_selection")) : error;
  });
  const { sheet } = await excel.activeCell();
  const [, , last] = await excel.extent(sheet);
  const filled = blocks
    .filter(([row]) => row < last)
    .map(([row, , height]) => /** @type {Block} */ ([row, 0, Math.min(height, last - row), 1]));
  /** @param {Block[]} asked */
  const areShown = async (asked) =>
    (await excel.areHidden(sheet, asked)).map((hidden) => (hidden === null ? null : !hidden));
  return `${sheet}!${(await partsWhere(filled, areShown)).map(rowsOf).join(",")}`;
}

/** What stands first in the selected row. */
export async function selectedName() {
  const { sheet, row } = await excel.activeCell();
  const [[name]] = (await excel.read(sheet, [row, 0, 1, 1], ["values"])).values;
  if (name === "") throw new Refusal(t("pane.scenario.select"));
  return String(name);
}
