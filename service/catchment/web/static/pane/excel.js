// Every call to Office. A batch changes the workbook only in its last sync, so one that was refused can be repeated.
// What is newer than ExcelApi 1.7 stands in a function that starts by asking for its version.

/** @import { Block, Book, Picture, Style, Value } from "./types.js" */

const RETRY_MS = 300;
const PICTURE_PREFIX = "catchment_";

/** @param {string} version */
export const has = (version) => Office.context.requirements.isSetSupported("ExcelApi", version);
/** @param {unknown} error */
export const codeOf = (error) => (error instanceof OfficeExtension.Error ? error.code : null);

/** @type {(waiting: boolean) => void} */
let onEditing = () => {};

/** Excel's language, or null outside Excel. @param {typeof onEditing} editing told while Excel waits for a cell */
export async function connect(editing) {
  onEditing = editing;
  if (typeof Office === "undefined" || !(await Office.onReady()).host || !has("1.7")) return null;
  return Office.context.displayLanguage;
}

/** @template Result @param {(context: Excel.RequestContext) => Promise<Result>} batch */
async function run(batch) {
  for (let delayForCellEdit = false; ; delayForCellEdit = true) {
    try {
      return await Excel.run({ delayForCellEdit }, batch).finally(() => delayForCellEdit && onEditing(false));
    } catch (error) {
      if (codeOf(error) !== "InvalidOperationInCellEditMode") throw error;
      onEditing(true);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

/** @template Result @param {string} name @param {(sheet: Excel.Worksheet) => Result | Promise<Result>} batch */
const on = (name, batch) => run(async ({ workbook }) => batch(workbook.worksheets.getItem(name)));

/** @template {OfficeExtension.ClientObject} Loaded @param {Loaded} object */
const synced = (object) => object.context.sync(object);

/** @param {Excel.NamedItemCollection} names */
const formulas = (names) => Object.fromEntries(names.items.map(({ name, formula }) => [name, String(formula)]));

/** @returns {Promise<Book>} */
export const outline = () =>
  run(async ({ workbook }) => {
    const day = workbook.functions.date(1970, 1, 1).load("value");
    workbook.names.load("items/name,items/formula");
    workbook.protection.load("protected");
    workbook.load("name");
    const { items } = await synced(workbook.worksheets.load("items/name,items/visibility"));
    const parts = items.map((sheet) => ({
      names: sheet.names.load("items/name,items/formula"),
      protection: sheet.protection.load("protected"),
    }));
    await synced(workbook);
    const sheets = items.map(({ name, visibility }, at) => {
      const { names, protection } = parts[at];
      return { name, hidden: visibility !== "Visible", locked: protection.protected, names: formulas(names) };
    });
    const { name, names, protection } = workbook;
    return { name, locked: protection.protected, names: formulas(names), sheets, epoch: day.value };
  });

/** From A1 to the last cell that is filled. @param {string} name @returns {Promise<Block>} */
export const extent = (name) =>
  on(name, async (sheet) => {
    const used = await synced(sheet.getUsedRangeOrNullObject(true).load("rowIndex,columnIndex,rowCount,columnCount"));
    return used.isNullObject
      ? [0, 0, 0, 0]
      : [0, 0, used.rowIndex + used.rowCount, used.columnIndex + used.columnCount];
  });

/**
 * @template {"values" | "valueTypes" | "numberFormat" | "formulas"} Part
 * @param {string} name @param {Block} block @param {Part[]} parts
 * @returns {Promise<Pick<Excel.Range, Part>>}
 */
export const read = (name, block, parts) => on(name, (sheet) => synced(sheet.getRangeByIndexes(...block).load(parts)));

/** For each block true, false, or null where its rows differ. @param {string} name @param {Block[]} blocks */
export const areHidden = (name, blocks) =>
  on(name, async (sheet) => {
    const ranges = blocks.map((block) => sheet.getRangeByIndexes(...block).load("rowHidden"));
    await synced(sheet);
    return ranges.map((range) => /** @type {boolean | null} */ (range.rowHidden));
  });

/** @type {typeof areHidden} */
export async function areStruck(name, blocks) {
  if (!has("1.9")) return blocks.map(() => false);
  return on(name, async (sheet) => {
    const fonts = blocks.map((block) => sheet.getRangeByIndexes(...block).format.font.load("strikethrough"));
    await synced(sheet);
    return fonts.map((font) => font.strikethrough);
  });
}

/** @param {Excel.Range} range @returns {Block} */
const blockOf = (range) => [range.rowIndex, range.columnIndex, range.rowCount, range.columnCount];
const AREAS = "items/rowIndex,items/columnIndex,items/rowCount,items/columnCount";

/** @param {string} name @param {Block} block */
export async function mergedIn(name, block) {
  if (!has("1.13")) return [];
  return on(name, async (sheet) => {
    const merged = await synced(
      sheet
        .getRangeByIndexes(...block)
        .getMergedAreasOrNullObject()
        .load("areaCount"),
    );
    return merged.isNullObject ? [] : (await synced(merged.areas.load(AREAS))).items.map(blockOf);
  });
}

/** @param {() => unknown} listener */
export const onSelection = (listener) =>
  run(async ({ workbook }) => workbook.onSelectionChanged.add(async () => listener()));

export const activeCell = () =>
  run(async ({ workbook }) => {
    const cell = workbook.getActiveCell().load("rowIndex,columnIndex");
    const { name } = await synced(cell.worksheet.load("name"));
    return { sheet: name, row: cell.rowIndex, column: cell.columnIndex };
  });

async function selectedAreas() {
  if (!has("1.9")) return null;
  return run(async ({ workbook }) => (await synced(workbook.getSelectedRanges().areas.load(AREAS))).items.map(blockOf));
}

/** Before ExcelApi 1.9, a selection of several blocks is an error. */
export const selection = async () =>
  (await selectedAreas()) ??
  run(async ({ workbook }) => [
    blockOf(await synced(workbook.getSelectedRange().load(AREAS.replaceAll("items/", "")))),
  ]);

/** @param {string} name @param {string} [address] */
export const show = (name, address) =>
  on(name, (sheet) => {
    sheet.activate();
    if (address) sheet.getRange(address).select();
  });

/** A null leaves its cell alone. @param {string} name @param {Block} block @param {(Value | null)[][]} values @param {(string | null)[][]} [formats] */
export const write = (name, block, values, formats) =>
  on(name, (sheet) => {
    const range = sheet.getRangeByIndexes(...block);
    if (formats) range.numberFormat = formats;
    range.values = values;
  });

/** @param {string} name @param {Block} block */
export const clear = (name, block) => on(name, (sheet) => sheet.getRangeByIndexes(...block).clear("Contents"));

/** @param {string} name */
async function clearSheetFilter(name) {
  if (!has("1.9")) return false;
  return on(name, async (sheet) => {
    if ((await synced(sheet.autoFilter.load("enabled"))).enabled) sheet.autoFilter.clearCriteria();
    return true;
  });
}

/** Where a sheet's own filter is out of reach, its rows are unhidden. @param {string} name @param {Block} block */
export async function showAllRows(name, block) {
  const cleared = await clearSheetFilter(name);
  await on(name, async (sheet) => {
    for (const table of (await synced(sheet.tables.load("items/name"))).items) table.clearFilters();
    if (!cleared && block[2]) sheet.getRangeByIndexes(...block).rowHidden = false;
  });
}

/** At the end of the workbook. @param {string} name @param {string} [original] the sheet to copy */
export const addSheet = (name, original) =>
  run(async ({ workbook: { worksheets } }) => {
    if (original) worksheets.getItem(original).copy("End").name = name;
    else worksheets.add(name);
  });

/** @param {string} name */
export const deleteSheet = (name) => on(name, (sheet) => sheet.delete());
/** @param {string} name */
export const unhide = (name) => on(name, (sheet) => (sheet.visibility = "Visible"));

/** A null deletes the name. @param {string} name @param {Record<string, string | null>} names */
export const defineNames = (name, names) =>
  on(name, async (sheet) => {
    for (const old of (await synced(sheet.names.load("items/name"))).items) if (old.name in names) old.delete();
    for (const [key, formula] of Object.entries(names)) if (formula) sheet.names.add(key, formula);
  });

/** @param {string} name @param {Style[]} styles @param {number[]} points of each column @param {number} frozen rows */
export const applyStyles = (name, styles, points = [], frozen = 0) =>
  on(name, (sheet) => {
    for (const [column, width] of points.entries()) sheet.getCell(0, column).format.columnWidth = width;
    for (const { range: address, format, fill, wrap, bold, size, colour } of styles) {
      const range = sheet.getRange(address);
      if (format) range.numberFormat = /** @type {any} */ (format); // one value stands for every cell
      if (fill) range.format.fill.color = fill;
      if (wrap !== undefined) range.format.wrapText = wrap;
      if (bold !== undefined) range.format.font.bold = bold;
      if (size) range.format.font.size = size;
      if (colour) range.format.font.color = colour;
    }
    if (frozen) sheet.freezePanes.freezeRows(frozen);
  });

/** @param {string} name @param {string} address */
export async function putFilter(name, address) {
  if (!has("1.9")) return;
  await on(name, async (sheet) => {
    if ((await synced(sheet.tables.load("items/name"))).items.length) return; // a table has buttons of its own
    sheet.autoFilter.remove();
    sheet.autoFilter.apply(address);
  });
}

/** @param {string} name @param {string} cells @param {string} choices */
export async function offerChoices(name, cells, choices) {
  if (!has("1.8")) return;
  await on(name, (sheet) => {
    const { dataValidation } = sheet.getRange(cells);
    dataValidation.clear();
    dataValidation.rule = { list: { inCellDropDown: true, source: `=${choices}` } };
    dataValidation.errorAlert = { showAlert: true, style: "Warning", title: "", message: "" };
  });
}

/** @param {string} name */
export async function deletePictures(name) {
  if (!has("1.9")) return;
  await on(name, async (sheet) => {
    const { items } = await synced(sheet.shapes.load("items/name"));
    for (const shape of items) if (shape.name.startsWith(PICTURE_PREFIX)) shape.delete();
  });
}

/** Whether it could. @param {string} name @param {Picture} picture */
export async function addPicture(name, picture) {
  if (!has("1.10")) return false;
  return on(name, async (sheet) => {
    const { left, top } = await synced(sheet.getRange(picture.cell).load("left,top"));
    const shape = sheet.shapes.addImage(picture.png);
    shape.name = picture.name;
    shape.lockAspectRatio = false;
    [shape.left, shape.top, shape.width, shape.height] = [left, top, picture.width, picture.height];
    return true;
  });
}

/** Whether it could. @param {string} base64 */
export async function openWorkbook(base64) {
  if (!has("1.8")) return false;
  await Excel.createWorkbook(base64);
  return true;
}

/** @template Result @param {(done: (result: Office.AsyncResult<Result>) => void) => void} call @returns {Promise<Result>} */
const answered = (call) =>
  new Promise((resolve, reject) => call(({ error, value }) => (error ? reject(error) : resolve(value))));

/** The workbook as Excel would save it, or null: Excel on the web gives none. */
export async function asFile() {
  /** @type {Office.File | undefined} */
  let file;
  try {
    file = await answered((done) => Office.context.document.getFileAsync(Office.FileType.Compressed, done));
    const parts = [];
    for (let at = 0; file && at < file.sliceCount; at++) {
      const slice = /** @type {Office.Slice} */ (await answered((done) => file?.getSliceAsync(at, done)));
      parts.push(Uint8Array.from(slice.data));
    }
    return new Blob(parts);
  } catch {
    return null;
  } finally {
    file?.closeAsync();
  }
}
