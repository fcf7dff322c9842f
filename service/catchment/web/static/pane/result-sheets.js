// Which sheets are Catchment's to overwrite: those with both the mark and the name of a result.

/** @import { Book, Sheet } from "./types.js" */

export const MARK = "catchment_result";
export const RUN = "catchment_run";

/** What each result sheet is called in each language. @type {Record<string, string[]>} */
export const TITLES = JSON.parse(document.body.dataset.sheets ?? "{}");
/** What a copy is called in each language. @type {string[]} */
const KEPT = JSON.parse(document.body.dataset.kept ?? "[]");

/** @param {Sheet} sheet */
export const isMarked = (sheet) => MARK in sheet.names;

/** The run that filled a sheet. @param {Sheet | undefined} sheet */
export const runOf = (sheet) => sheet?.names[RUN]?.match(/^="(.*)"$/)?.[1];

/** @param {Sheet} sheet */
export const titleOf = (sheet) => sheet.name.replace(/ \(Catchment( \d+)?\)$/, "");

/** @param {Book} book @param {string[]} titles */
export const resultSheet = (book, titles) =>
  book.sheets.find((sheet) => isMarked(sheet) && titles.includes(titleOf(sheet)));

/** Whether it is marked and has one of these titles, or is a further page of it. @param {Sheet} sheet @param {string[]} titles */
export const isResult = (sheet, titles = Object.values(TITLES).flat()) =>
  isMarked(sheet) && titles.includes(titleOf(sheet).replace(/ \d+$/, ""));

/** Whether it comes from Keep a copy, in any language. @param {Sheet} sheet */
export const isCopy = (sheet) =>
  isMarked(sheet) && KEPT.some((name) => sheet.name.replace(/\d+/g, "{number}").endsWith(name.replace("{name}", "")));

/** A title in every language. @param {string} title */
export const translated = (title) => Object.values(TITLES).find((titles) => titles.includes(title)) ?? [title];

/** Excel tells no capitals from small letters here. @param {Book} book @param {string} name */
export const isTaken = (book, name) => book.sheets.some((sheet) => sheet.name.toLowerCase() === name.toLowerCase());

/** What a result is called beside a sheet of the user's own of that name. @param {Book} book @param {string} title */
export function freeName(book, title) {
  for (let number = 0; ; number++) {
    const name = number ? `${title} (Catchment${number > 1 ? ` ${number}` : ""})` : title;
    if (!isTaken(book, name)) return name;
  }
}
