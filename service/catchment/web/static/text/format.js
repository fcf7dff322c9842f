// Figures, dates and names as people read them.

import { t } from "./catalogue.js";

/** @type {(format: (value: number) => string) => (value: number | null | undefined) => string} */
const orDash = (format) => (value) => (value == null ? "–" : format(value));

/** Rounded, and never "-0". @param {number} value @param {number} decimals */
export const fixed = (value, decimals) =>
  (Number(value.toFixed(decimals)) || 0).toFixed(decimals).replace(".", t("locale.decimal_mark"));
export const whole = orDash((value) => fixed(value, 0));
export const metres = orDash((value) => `${fixed(value, 0)}\u00a0m`);
export const fineMetres = orDash((value) => `${fixed(value, 1)}\u00a0m`);
export const change = orDash((value) => `${value >= 0.05 ? "+" : ""}${fineMetres(value)}`);

let inParcels = false;
/** Sets what the figures of space count, from a result's `space_unit`. @param {string | undefined} unit */
export function measureSpaceIn(unit) {
  inParcels = unit === "parcels";
}
export const countsParcels = () => inParcels;
/** @param {number} value @param {number} decimals */
const space = (value, decimals) =>
  inParcels
    ? t("space.parcels", { count: fixed(value, value % 1 && value < 100 ? 1 : 0) })
    : `${fixed(value, decimals)}\u00a0m³`;
export const cubic = orDash((value) => space(value, 2));
/** For a size of two significant digits that the reader is to type in. */
export const exactCubic = orDash((value) => space(value, Math.max(1 - Math.floor(Math.log10(value)), 0)));
export const percent = orDash((value) => `${fixed(value, 0)}%`);
export const share = orDash((value) => percent(100 * value));

/** @param {string} iso */
export const moment = (iso) => new Date(iso).toLocaleString(t("language"), { dateStyle: "medium", timeStyle: "short" });

/** @param {string} id @param {string | null | undefined} name */
export const shopLabel = (id, name) => (name && !`${id} `.startsWith(`${name} `) ? `${name} (${id})` : id);
