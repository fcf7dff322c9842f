// How postcodes look while a border is changed.

/** @import { Borders } from "./borders.js" */
/** @import { Mark } from "./postcode-layer.js" */

const INK = "#1c2a30";
/** @type {Record<"plain" | "barred" | "chosen", Mark>} */
const MARKS = {
  plain: { shape: "dot", fill: "#55656d", size: 1 },
  barred: { shape: "cross", fill: INK, rim: "#8c1d18", size: 2 },
  chosen: { shape: "dot", fill: "#1a73e8", rim: "#fff", size: 2.2 },
};

/**
 * Locks, in the colour of their shop, and bars. A row for which `shown` is false has none.
 * @param {Borders} borders
 * @param {(row: number) => boolean} shown
 * @returns {(row: number) => Mark | null}
 */
export function ruleMarks(borders, shown) {
  const { plan } = borders;
  /** @type {Mark[]} */
  const locks = plan.data.palette.map((fill) => ({ shape: "square", fill, rim: INK, size: 2.4 }));
  const marks = borders.shops.map((shop, row) => {
    if (!shown(row)) return null;
    if (borders.isLocked(row)) return locks[plan.shops[shop]?.colour ?? 0];
    return borders.hasBars(row) ? MARKS.barred : null;
  });
  return (row) => marks[row];
}

export const plainMarks = () => MARKS.plain;

/** @param {Uint8Array} chosen @returns {(row: number) => Mark | null} */
export const chosenMarks = (chosen) => (row) => (chosen[row] ? MARKS.chosen : null);
