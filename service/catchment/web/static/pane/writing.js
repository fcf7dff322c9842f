// Puts the service's grids into the open workbook: all of them, or none.
// Sheets are emptied and filled but never deleted, so formulas that point at them keep working.

/** @import { Block, Book, Cell, Grid, Sheet, Style, Write } from "./types.js" */
import { Refusal } from "../api/client.js";
import { t } from "../text/catalogue.js";
import { cornerOf } from "./blocks.js";
import { snapshot, widthOf, write } from "./cells.js";
import * as excel from "./excel.js";
import { freeName, MARK, RUN, resultSheet, translated } from "./result-sheets.js";

/** @typedef {{ grid: Grid, name: string, old?: Sheet }} Target */
/** @typedef {(() => Promise<unknown>)[]} Undo */

const WHOLE_COLUMN = /^([A-Z]+):([A-Z]+)$/;

/** Excel's own measure of a column is in characters of 7 pixels, with 5 pixels of margin. @param {number} width */
const points = (width) => 0.75 * (7 * width + 5);

/** @param {Book} book @param {Grid} grid @returns {Target[]} */
function targetOf(book, grid) {
  const title = grid.into ?? grid.name;
  const titles = grid.names ?? translated(title);
  const old = grid.input ? book.sheets.find(({ name }) => titles.includes(name)) : resultSheet(book, titles);
  return old || !grid.empty ? [{ grid, old, name: old?.name ?? freeName(book, title) }] : [];
}

/** @param {Book} book @param {Target[]} targets @param {Write[]} writes */
function refuseProtected(book, targets, writes) {
  const names = [...writes.map(({ sheet }) => sheet), ...targets.map(({ name }) => name)];
  const locked = book.sheets.find((sheet) => sheet.locked && names.includes(sheet.name));
  if (locked) throw new Refusal(t("pane.protected_sheet", { sheet: locked.name }));
  const absent = targets.find(({ grid, old }) => !grid.empty && (!old || old.hidden));
  if (book.locked && absent) throw new Refusal(t("pane.protected_workbook", { sheet: absent.name }));
}

/** Office sets no number format on a whole column. @param {Style} style @param {number} first @param {number} last */
const within = (style, first, last) => ({
  ...style,
  range: style.range.replace(WHOLE_COLUMN, (_, from, to) => `${from}${first}:${to}${last}`),
});

/** @param {Book} book @param {Target} target @param {Undo} undo */
async function add(book, { grid, name }, undo) {
  const like = grid.into ? resultSheet(book, translated(grid.name)) : undefined;
  const original = like && !like.locked && !like.hidden ? like.name : undefined;
  const isCopied =
    original &&
    (await excel.addSheet(name, original).then(
      () => true,
      () => false,
    ));
  if (!isCopied) await excel.addSheet(name);
  undo.push(() => excel.deleteSheet(name));
  if (isCopied) return;
  const styles = grid.styles.map((style) => within(style, 1, Math.max(grid.rows.length, 1)));
  await excel.applyStyles(name, styles, grid.widths.map(points), grid.frozen_rows);
}

/** The first row is written over and not cleared, which would take its filter buttons. @param {string} name @param {Cell[][]} rows */
async function replace(name, rows) {
  const used = await excel.extent(name);
  const [, , height, width] = used;
  await excel.showAllRows(name, used);
  if (height > 1) await excel.clear(name, [1, 0, height - 1, width]);
  await write(name, [0, 0, 1, Math.max(width, widthOf(rows))], rows.slice(0, 1));
  await write(name, [1, 0, Math.max(rows.length - 1, 0), widthOf(rows)], rows.slice(1));
}

/** @param {Target} target @param {string | undefined} run @param {Undo} undo */
async function fill({ grid, name, old }, run, undo) {
  if (old) {
    const before = await snapshot(name, await excel.extent(name));
    undo.push(() => replace(name, before));
    const isLonger = grid.filter && grid.rows.length > Math.max(before.length, 1);
    const columns = grid.styles.filter(({ range, format }) => format && WHOLE_COLUMN.test(range));
    const added = columns.map(({ range, format }) =>
      within({ range, format }, Math.max(before.length, 1) + 1, grid.rows.length),
    );
    if (isLonger) await excel.applyStyles(name, added);
  }
  await replace(name, grid.rows);
  if (grid.input) return;
  if (old) undo.push(() => excel.defineNames(name, { [RUN]: old.names[RUN] ?? null }));
  await excel.defineNames(name, { ...(!old && { [MARK]: "=1" }), [RUN]: run && !grid.empty ? `="${run}"` : null });
}

/** Input cells, as Adopt plan writes them. Nothing around them is touched. @param {Write[]} writes @param {Undo} undo */
async function overwrite(writes, undo) {
  for (const name of new Set(writes.map(({ sheet }) => sheet))) await excel.showAllRows(name, await excel.extent(name));
  for (const { sheet, cell, rows } of writes) {
    /** @type {Block} */
    const block = [...cornerOf(cell), rows.length, widthOf(rows)];
    const before = await snapshot(sheet, block);
    undo.push(() => write(sheet, block, before));
    await write(sheet, block, rows);
  }
}

/** Whether all that is not cells could be put in place. @param {Target} target */
async function decorate({ grid, name, old }) {
  try {
    if (old?.hidden && !grid.empty) await excel.unhide(name);
    if (grid.filter && !grid.empty) await excel.putFilter(name, grid.filter);
    if (grid.drop_down) await excel.offerChoices(name, grid.drop_down.cells, grid.drop_down.choices);
    await excel.deletePictures(name);
    for (const picture of grid.pictures) if (!(await excel.addPicture(name, picture))) return false;
    return true;
  } catch (error) {
    console.warn(error);
    return false;
  }
}

/** Runs `change`. Should Excel refuse halfway, its steps are undone: two runs are never mixed. @param {(undo: Undo) => Promise<void>} change */
export async function allOrNothing(change) {
  /** @type {Undo} */
  const undo = [];
  try {
    await change(undo);
  } catch (error) {
    console.warn(error);
    let isWhole = true;
    for (const step of undo.reverse()) await step().catch(() => (isWhole = false));
    throw new Refusal(t(isWhole ? "pane.write_failed" : "pane.restore_failed"));
  }
}

/**
 * Gives the sheets that were filled, and those among them whose pictures or filter could not be renewed.
 * @param {Grid[]} grids
 * @param {string} [run]
 * @param {Write[]} writes
 */
export async function putInWorkbook(grids, run, writes = []) {
  const book = await excel.outline();
  const targets = grids.flatMap((grid) => (grid.skip ? [] : targetOf(book, grid)));
  refuseProtected(book, targets, writes);
  await allOrNothing(async (undo) => {
    for (const target of targets) if (!target.old) await add(book, target, undo);
    for (const target of targets) await fill(target, run, undo);
    await overwrite(writes, undo);
  });
  const bare = [];
  for (const target of targets) if (!(await decorate(target))) bare.push(target.name);
  return { filled: targets.filter(({ grid }) => !grid.empty), bare };
}
