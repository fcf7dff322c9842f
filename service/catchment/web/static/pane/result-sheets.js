// Which sheets are Catchment's to overwrite: those with both the mark and the name of a result.

/** @import { Book, Sheet } from "./types.js" */

export const MARK = "catchment_result";
export const RUN = "catchment_run";

/** What each result sheet is called in each language. @type {Record<string, string[]>} */
export const TITLES = JSON.parse(document.body.dataset.sheets ?? "{}");

/** @param {Sheet} sheet */
export const isMarked = (sheet) => MARK in sheet.names;

/** The run that filled a sheet. @param {Sheet | undefined} sheet */
export const runOf = (sheet) => sheet?.names[RUN]?.match(/^="(.*)"$/)?.[1];

/** @param {Sheet} sheet */
export const titleOf = (sheet) => sheet.name.replace(/ \(Catchment( \d+)?\)$/, "");

/** @param {Book} book @param {string[]} titles */
export const resultSheet = (book, titles) =>
  book.sheets.find((sheet) => isMarked(sheet) && titles.includes(titleOf(sheet)));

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
