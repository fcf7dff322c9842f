// Names for downloads, which say what is in them and from when.

const ENDING = /\.(xls[xmb]?|ods|zip|json|csv)$/i;
const OURS = / - (?:(?! - ).)+ \d{4}-\d\d-\d\d \d\d\.\d\d(?: \(\d+\))?$/;

/** A file's name without its ending, and without what an earlier download added. @param {string} name */
export const stemOf = (name) => name.replace(ENDING, "").replace(OURS, "") || "catchment";

/** Local time, as it sorts. @param {string} iso */
function stamp(iso) {
  const moment = new Date(iso);
  const local = new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000).toISOString();
  return `${local.slice(0, 10)} ${local.slice(11, 13)}.${local.slice(14, 16)}`;
}

/**
 * Such as "Breda - New plan 2026-03-02 14.05.xlsx".
 * @param {string} source the name of what it was made from
 * @param {string} what
 * @param {string} madeAt
 * @param {Blob} workbook
 */
export function workbookName(source, what, madeAt, workbook) {
  const name = `${stemOf(source)} - ${what.replaceAll(" - ", " ")} ${stamp(madeAt)}`.replace(/[\\/:*?"<>|]/g, "-");
  return `${name}.${/macroEnabled/i.test(workbook.type) ? "xlsm" : "xlsx"}`;
}
