// What the selected row is about: a shop or a postcode. It goes by the cells, so a list of the user's own works too.

/** @import { Plan, Shop } from "../map/plan.js" */
import * as excel from "./excel.js";

const ROWS_AROUND = 25;
const COLUMNS = 40;

/** @param {unknown} value */
const asPostcode = (value) => String(value).replace(/\s/g, "").toUpperCase();

/**
 * A column counts if a third of the rows around hold such a thing, so that a figure does not pass for an ID. In a list
 * that has both, the selected cell decides; else a shop that is on one row only, as in a list of shops.
 * @param {Plan} plan
 * @param {Set<string>} postcodes
 * @returns {Promise<{ shop?: Shop, postcode?: string }>}
 */
export async function selectedOnMap(plan, postcodes) {
  const { sheet, row, column } = await excel.activeCell();
  const [, , height, width] = await excel.extent(sheet);
  if (row >= height) return {};
  const first = Math.max(row - ROWS_AROUND, 0);
  const around = Math.min(row + ROWS_AROUND, height) - first;
  const { values } = await excel.read(sheet, [first, 0, around, Math.min(width, COLUMNS)], ["values"]);
  const own = values[row - first];
  /** @param {unknown} value */
  const shopOf = (value) => plan.shopById.get(String(value).trim());
  /** @param {(value: unknown) => unknown} is */
  const columnsOf = (is) =>
    [...own.keys()].filter(
      (at) =>
        is(own[at]) &&
        3 * values.filter((cells) => is(cells[at])).length >= values.filter((cells) => cells[at] !== "").length,
    );
  const [shops, codes] = [columnsOf(shopOf), columnsOf((value) => postcodes.has(asPostcode(value)))];
  /** @param {number} at */
  const isListOfShops = (at) => {
    const listed = values.flatMap((cells) => shopOf(cells[at]) ?? []);
    return new Set(listed).size === listed.length;
  };
  const usual = shops.length && shops.every(isListOfShops) ? shops[0] : (codes[0] ?? shops[0]);
  const at = shops.includes(column) ? column : usual;
  if (at === undefined) return {};
  return shops.includes(at) ? { shop: shopOf(own[at]) } : { postcode: asPostcode(own[at]) };
}
