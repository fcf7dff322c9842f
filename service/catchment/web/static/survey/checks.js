// From what was typed to shelves, with what is wrong or unlikely about them.

/** @import { ShelfSize, Visit } from "../api/survey-types.js" */
import { t } from "../text/catalogue.js";
import { fixed } from "../text/format.js";
import { spaceText, volume } from "./space.js";

/** @typedef {keyof ShelfSize} Field */
/** @typedef {Record<Field, string>} Row */
/**
 * An error stops the form, and a doubt asks first. `meant` is the figure in centimetres, if another unit would fit.
 * @typedef {{ field: Field, kind: "error" | "doubt", text: string, meant?: string }} Finding
 */

/** @type {{ most: { shelves: number, size: number, count: number }, usual: Record<Field, [number, number]> }} */
const { most, usual } = JSON.parse(document.body.dataset.rules ?? "");
const FAR_OFF = 2;

export const MOST_SHELVES = most.shelves;
/** @type {Field[]} */
export const FIELDS = ["length_cm", "depth_cm", "height_cm", "count"];
export const emptyRow = () => ({ length_cm: "", depth_cm: "", height_cm: "", count: "" });
/** @param {Row} row */
const isEmpty = (row) => FIELDS.every((field) => !row[field].trim());

/** A comma or a point is the decimal mark. 1.250 could be either, so it is no figure. @param {string} typed */
function figure(typed) {
  const plain = typed.trim();
  return /^(?![1-9]\d{0,2}[.,]\d{3}$)(\d+[.,]?\d*|[.,]\d+)$/.test(plain) ? Number(plain.replace(",", ".")) : Number.NaN;
}

/** @param {Row} row @param {Field} field */
const read = (row, field) => (field === "count" && !row.count.trim() ? 1 : figure(row[field]));

/** @param {Row} row @param {Field} field @returns {Finding | null} */
function check(row, field) {
  const [value, [least, greatest], name] = [read(row, field), usual[field], t(`phone.name.${field}`)];
  /** @type {(kind: Finding["kind"], text: string, meant?: string) => Finding} */
  const found = (kind, text, meant) => ({ field, kind, text, meant });
  if (field === "count") {
    if (!(Number.isInteger(value) && value >= 1 && value <= most.count))
      return found("error", t("phone.bad_count", { most: most.count }));
    return value > greatest ? found("doubt", t("phone.many", { value })) : null;
  }
  if (!row[field].trim()) return found("error", t("phone.missing", { name }));
  if (!(value > 0 && value <= most.size)) return found("error", t("phone.bad_size", { name, most: most.size }));
  if (least <= value && value <= greatest) return null;
  const meant = value < least ? value * 100 : value / 10;
  const text = t(value < least ? "phone.small" : "phone.large", { name, value: row[field].trim() });
  return found("doubt", text, least <= meant && meant <= greatest ? fixed(meant, 1).replace(/[.,]0$/, "") : undefined);
}

/** An empty row is passed over. @param {Row} row */
export const findings = (row) => (isEmpty(row) ? [] : FIELDS.flatMap((field) => check(row, field) ?? []));

/** Those that are complete. @param {Row[]} rows @returns {ShelfSize[]} */
export const shelvesOf = (rows) =>
  rows
    .filter((row) => !isEmpty(row) && findings(row).every(({ kind }) => kind !== "error"))
    .map((row) => {
      const [length_cm, depth_cm, height_cm, count] = FIELDS.map((field) => read(row, field));
      return { length_cm, depth_cm, height_cm, count };
    });

/** What to ask before these rows are sent, if anything. @param {Row[]} rows @param {Visit} shop */
export function doubtAbout(rows, shop) {
  const [total, known] = [volume(shelvesOf(rows)), shop.capacity_m3];
  if (rows.some((row) => findings(row).length)) return t("phone.unusual");
  if (!total) return t("phone.remark_only");
  const isFarOff = known && (total > FAR_OFF * known || known > FAR_OFF * total);
  return isFarOff ? t("phone.far_off", { total: spaceText(total), known: spaceText(known) }) : null;
}
