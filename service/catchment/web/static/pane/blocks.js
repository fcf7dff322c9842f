// Blocks of cells and their addresses.

/** @import { Block } from "./types.js" */

/** @param {number} column @returns {string} */
const letters = (column) =>
  column < 0 ? "" : letters(Math.floor(column / 26) - 1) + String.fromCharCode(65 + (column % 26));

/** Such as `B2:C9`. @param {Block} block */
export const addressOf = ([row, column, height, width]) =>
  `${letters(column)}${row + 1}:${letters(column + width - 1)}${row + height}`;

/** Such as `2:9`. @param {Block} block */
export const rowsOf = ([row, , height]) => `${row + 1}:${row + height}`;

/** The row and column of an address such as `F7`. @param {string} address @returns {[number, number]} */
export function cornerOf(address) {
  const [, name = "", row = ""] = address.match(/^([A-Z]+)(\d+)/) ?? [];
  return [Number(row) - 1, [...name].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0) - 1];
}

/** The upper and the lower half. @param {Block} block @returns {Block[]} */
export function halves([row, column, height, width]) {
  const upper = Math.ceil(height / 2);
  return [
    [row, column, upper, width],
    [row + upper, column, height - upper, width],
  ];
}

/**
 * The parts of these blocks for which `ask` says yes. Excel answers null for a block whose cells differ, and only such
 * a block is halved, so a plain sheet takes one look.
 * @param {Block[]} blocks
 * @param {(blocks: Block[]) => Promise<(boolean | null)[]>} ask
 */
export async function partsWhere(blocks, ask) {
  const [found, open] = [/** @type {Block[]} */ ([]), [...blocks]];
  while (open.length) {
    const asked = open.splice(0, 500);
    for (const [at, answer] of (await ask(asked)).entries()) {
      if (answer) found.push(asked[at]);
      else if (answer === null && asked[at][2] > 1) open.push(...halves(asked[at]));
    }
  }
  return joined(found);
}

/** Blocks that follow each other in one column, as one. @param {Block[]} blocks */
function joined(blocks) {
  /** @type {Block[]} */
  const all = [];
  for (const block of blocks.sort((a, b) => a[1] - b[1] || a[0] - b[0])) {
    const last = all.at(-1);
    if (last && last[1] === block[1] && last[0] + last[2] === block[0]) last[2] += block[2];
    else all.push([...block]);
  }
  return all;
}
