// The space of shelves, and the day that they were measured, as people read them.

/** @import { ShelfSize } from "../api/survey-types.js" */
import { t } from "../text/catalogue.js";
import { fixed } from "../text/format.js";

/** @param {ShelfSize[]} shelves */
export const volume = (shelves) =>
  shelves.reduce((sum, shelf) => sum + (shelf.length_cm * shelf.depth_cm * shelf.height_cm * shelf.count) / 1e6, 0);

/** Always in m³, also where a plan counts parcels. @param {number} m3 */
export const spaceText = (m3) => `${fixed(m3, 2)}\u00a0m³`;

/** @param {string} day */
export const dayText = (day) => new Date(`${day}T12:00`).toLocaleDateString(t("language"), { dateStyle: "medium" });
