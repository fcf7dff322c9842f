// Cells to and from Excel, each exactly as it is, in calls that stay within the limits of Excel on the web.

/** @import { Block, Cell, Value } from "./types.js" */
import { halves } from "./blocks.js";
import * as excel from "./excel.js";

const CELLS_PER_CALL = 25_000;
/** Of JSON. A character takes up to three bytes, and a request may have 5 MB. */
const CHARACTERS_PER_CALL = 1_000_000;
const DAY_S = 86_400;

/**
 * The block in parts, from the top.
 * @template {"values" | "valueTypes" | "numberFormat" | "formulas"} Part
 * @param {string} sheet @param {Block} block @param {Part[]} parts
 * @returns {AsyncGenerator<Pick<Excel.Range, Part>>}
 */
async function* inChunks(sheet, block, parts) {
  const [, , height, width] = block;
  if (!height || !width) return;
  if (height === 1 || height * width <= CELLS_PER_CALL) {
    const chunk = await excel.read(sheet, block, parts).catch((error) => {
      if (height === 1 || excel.codeOf(error) !== "ResponsePayloadSizeLimitExceeded") throw error;
    });
    if (chunk) return yield chunk;
  }
  for (const half of halves(block)) yield* inChunks(sheet, half, parts);
}

/** A time of day alone is a number, as it is for the xlwings add-in. @param {string} format */
function showsDate(format) {
  const codes = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, "");
  return /[dy]/i.test(codes) || (/m/i.test(codes) && !/[hs]/i.test(codes));
}

/** @param {Cell[][]} rows */
function trimmed(rows) {
  for (const row of rows) while (row.at(-1) === null) row.pop();
  while (rows.at(-1)?.length === 0) rows.pop();
  return rows;
}

/**
 * Every cell from A1 on as the service takes it, also under a filter, and each cell's number format.
 * @param {string} sheet
 * @param {number} epoch
 */
export async function readSheet(sheet, epoch) {
  const [rows, formats] = [/** @type {Cell[][]} */ ([]), /** @type {string[][]} */ ([])];
  /** @type {Record<string, boolean>} */
  const isDate = Object.create(null);
  /** @param {Value} value @param {string} type @param {string} format @returns {Cell} */
  const cell = (value, type, format) => {
    if (type === "Error") return { error: String(value) };
    if (typeof value !== "number" || !(isDate[format] ??= showsDate(format))) return value === "" ? null : value;
    const date = new Date(1000 * Math.round((value - epoch) * DAY_S));
    return value >= 1 && date.getUTCFullYear() <= 9999 ? { date: date.toISOString().slice(0, 19) } : value;
  };
  const chunks = inChunks(sheet, await excel.extent(sheet), ["values", "valueTypes", "numberFormat"]);
  for await (const { values, valueTypes, numberFormat } of chunks) {
    for (const [at, row] of values.entries()) {
      rows.push(row.map((value, column) => cell(value, valueTypes[at][column], numberFormat[at][column])));
      formats.push(numberFormat[at]);
    }
  }
  return { rows: trimmed(rows), formats };
}

/** A block as `write` would put it back, formulas included. @param {string} sheet @param {Block} block */
export async function snapshot(sheet, block) {
  /** @type {Cell[][]} */
  const rows = [];
  for await (const { values, valueTypes, formulas } of inChunks(sheet, block, ["values", "valueTypes", "formulas"])) {
    for (const [at, row] of values.entries()) {
      /** @param {Value} value @param {number} column @returns {Cell} */
      const cell = (value, column) => {
        const formula = formulas[at][column];
        if (formula !== value && String(formula).startsWith("=")) return { formula };
        return valueTypes[at][column] === "Error" ? { error: String(value) } : value;
      };
      rows.push(row.map(cell));
    }
  }
  return rows;
}

/** Excel parses what is written as if it were typed. After an apostrophe, `007` and `=1+1` stay text. @param {Cell} cell */
function forExcel(cell) {
  if (typeof cell === "string") return cell && `'${cell}`;
  if (cell === null || typeof cell !== "object") return cell ?? "";
  if ("date" in cell) return cell.date.replace("T", " ");
  if (!("link" in cell)) return "error" in cell ? cell.error : cell.formula;
  const quoted = cell.link.replaceAll('"', '""');
  return `=HYPERLINK("#${quoted}","${quoted}")`;
}

/** For each cell whether it should hold text, and holds something else. @param {string} sheet @param {Block} block @param {Cell[][]} rows */
async function misread(sheet, block, rows) {
  const { values } = await excel.read(sheet, block, ["values"]);
  /** @param {unknown} text */
  const plain = (text) => (typeof text === "string" ? text.replace(/\r\n?/g, "\n") : text);
  const wrong = rows.map((row, at) =>
    row.map((cell, column) => typeof cell === "string" && plain(cell) !== plain(values[at][column])),
  );
  return wrong.some((row) => row.includes(true)) ? wrong : null;
}

/**
 * Microsoft does not document the apostrophe, so text is read back. What differs is written again, formatted as text.
 * @param {string} sheet @param {Block} block @param {Cell[][]} rows
 */
async function writeChunk(sheet, block, rows) {
  const values = rows.map((row) => row.map(forExcel));
  if (block[2] > 1 && (block[2] * block[3] > CELLS_PER_CALL || JSON.stringify(values).length > CHARACTERS_PER_CALL)) {
    const [upper, lower] = halves(block);
    await writeChunk(sheet, upper, rows.slice(0, upper[2]));
    await writeChunk(sheet, lower, rows.slice(upper[2]));
    return;
  }
  await excel.write(sheet, block, values);
  const wrong = await misread(sheet, block, rows);
  if (!wrong) return;
  const texts = wrong.map((row, at) => row.map((isWrong, column) => (isWrong ? String(rows[at][column]) : null)));
  await excel.write(
    sheet,
    block,
    texts,
    wrong.map((row) => row.map((isWrong) => (isWrong ? "@" : null))),
  );
  if (await misread(sheet, block, rows)) throw new Error(`Excel changed text that was written to ${sheet}`);
}

/** @param {Cell[][]} rows */
export const widthOf = (rows) => rows.reduce((widest, row) => Math.max(widest, row.length), 0);

/** Fills the block, with blanks where `rows` has no cell. @param {string} sheet @param {Block} block @param {Cell[][]} rows */
export async function write(sheet, block, rows) {
  const [, , height, width] = block;
  if (!height || !width) return;
  /** @type {(_: unknown, at: number) => Cell[]} */
  const padded = (_, at) => Array.from({ length: width }, (_, column) => rows[at]?.[column] ?? null);
  await writeChunk(sheet, block, Array.from({ length: height }, padded));
}
