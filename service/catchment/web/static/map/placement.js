// Where symbols and names go, in pixels, so that none covers another.

/** @typedef {{ x: number, y: number, width: number, height: number }} Box  By its centre. */
/** @typedef {[right: number, down: number]} Shift */

const CELL_PX = 48;
const FURTHEST_PX = 60;
const STEP_PX = 3;
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [0.8, 1],
  [-0.8, 1],
  [0.8, -1],
  [-0.8, -1],
];

/** Rings around a spot, from the inside out. @type {Shift[]} */
const SHIFTS = [[0, 0]];
for (let reach = STEP_PX; reach <= FURTHEST_PX; reach += STEP_PX) {
  for (let turn = 0; turn < 2 * Math.PI - 0.01; turn += Math.PI / 6)
    SHIFTS.push([Math.round(reach * Math.cos(turn)), Math.round(reach * Math.sin(turn))]);
}

/** @param {Box} box */
function* cellsOf({ x, y, width, height }) {
  for (let column = Math.floor((x - width / 2) / CELL_PX); column * CELL_PX <= x + width / 2; column++) {
    for (let row = Math.floor((y - height / 2) / CELL_PX); row * CELL_PX <= y + height / 2; row++)
      yield column * 2 ** 22 + row;
  }
}

/** Hands out room, first come first served. */
export class Placement {
  /** @type {Map<number, Box[]>} */
  #taken = new Map();

  /** @param {Box} box @returns {boolean} whether it was free */
  #take(box) {
    /** @param {Box} other */
    const covers = (other) =>
      2 * Math.abs(other.x - box.x) < other.width + box.width &&
      2 * Math.abs(other.y - box.y) < other.height + box.height;
    for (const cell of cellsOf(box)) if (this.#taken.get(cell)?.some(covers)) return false;
    for (const cell of cellsOf(box)) this.#taken.set(cell, [...(this.#taken.get(cell) ?? []), box]);
    return true;
  }

  /** @param {Box} box @param {Shift[]} shifts */
  #first(box, shifts) {
    return shifts.find(([right, down]) => this.#take({ ...box, x: box.x + right, y: box.y + down }));
  }

  /**
   * The least shift that frees a symbol. In a crowd that leaves none, it stays where it is.
   * @param {Box} symbol
   * @returns {Shift}
   */
  shift(symbol) {
    return this.#first(symbol, SHIFTS) ?? [0, 0];
  }

  /**
   * The shift from a symbol's centre to that of a name of this size, if one of its sides is free.
   * @param {Box} symbol
   * @param {number} width
   * @param {number} height
   */
  beside(symbol, width, height) {
    const [across, up] = [(symbol.width + width) / 2 + 1, (symbol.height + height) / 2 + 1];
    return this.#first(
      { ...symbol, width, height },
      SIDES.map(([right, down]) => [right * across, down * up]),
    );
  }
}
