// Borders that were changed by hand: the steps taken, and the locks and bars that they add up to.

/** @import { PostcodeEdit } from "../api/types.js" */
/** @import { Plan } from "./plan.js" */

/**
 * `shop` is a row of the plan's shops: where a move goes, or what a bar is from. `free` takes locks and bars away.
 * @typedef {{ kind: "move" | "lock" | "bar" | "free", rows: number[], shop: number }} Step
 */

/** The shop of a row that was barred from its own, until the next plan says where it goes. */
export const UNDECIDED = -1;

export class Borders {
  /** @type {Step[]} */
  steps = [];
  /** By row, after the steps. @type {number[]} */
  shops = [];
  /** @type {Set<string>} */
  locked = new Set();
  /** @type {Map<string, number[]>} */
  barred = new Map();

  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
    this.planned = plan.rows[plan.mainView];
    this.#replay();
  }

  #replay() {
    const { locked, barred } = this.plan.data.rules;
    this.shops = [...this.planned];
    this.locked = new Set(locked);
    this.barred = new Map(Object.entries(barred));
    for (const step of this.steps) this.#apply(step);
  }

  /** @param {Step} step */
  #apply(step) {
    const { kind, shop } = step;
    for (const row of this.affected(step)) {
      const code = this.plan.rows.postcode[row];
      const others = (this.barred.get(code) ?? []).filter((each) => each !== shop);
      if (kind === "move" || kind === "lock") this.locked.add(code);
      else if (kind === "free" || this.shops[row] === shop) this.locked.delete(code);
      if (kind !== "lock") this.barred.set(code, { move: others, bar: [...others, shop], free: [] }[kind]);
      if (kind === "move") this.shops[row] = shop;
      else if (kind === "free") this.shops[row] = this.planned[row];
      else if (kind === "bar" && this.shops[row] === shop) this.shops[row] = UNDECIDED;
    }
  }

  /** @param {number} row @param {number} shop */
  isBarred(row, shop) {
    return this.barred.get(this.plan.rows.postcode[row])?.includes(shop) ?? false;
  }

  /** @param {number} row */
  isLocked(row) {
    return this.locked.has(this.plan.rows.postcode[row]);
  }

  /** @param {number} row */
  hasBars(row) {
    return Boolean(this.barred.get(this.plan.rows.postcode[row])?.length);
  }

  /** Whether a lock on this shop can hold, bars aside. @param {number} row @param {number} shop */
  mayUse(row, shop) {
    const listed = this.plan.data.rules.distances[this.plan.rows.postcode[row]];
    return shop >= 0 && !this.plan.shops[shop].closed && (!listed || shop in listed);
  }

  /** The rows for which a step is possible, and changes something. @param {Step} step */
  affected({ kind, rows, shop }) {
    /** @param {number} row */
    const canStay = (row) => this.mayUse(row, this.shops[row]) && !this.isBarred(row, this.shops[row]);
    /** @type {Record<Step["kind"], (row: number) => boolean>} */
    const tests = {
      move: (row) => this.mayUse(row, shop) && !(this.isLocked(row) && this.shops[row] === shop),
      lock: (row) => !this.isLocked(row) && this.plan.flowsOf(row).every(canStay),
      bar: (row) => shop >= 0 && !this.isBarred(row, shop),
      free: (row) => this.isLocked(row) || this.hasBars(row),
    };
    return rows.filter(tests[kind]);
  }

  /** @param {Step} step */
  take(step) {
    this.steps.push({ ...step, rows: this.affected(step) });
    this.#apply(step);
  }

  /** Any step can be undone; the later ones stay. @param {Step} step */
  undo(step) {
    this.steps = this.steps.filter((each) => each !== step);
    this.#replay();
  }

  /** What the steps change in the workbook, as the service's field `edits` takes it. */
  edits() {
    const { rows, shops, data } = this.plan;
    const wasLocked = new Set(data.rules.locked);
    /** @type {{ postcodes: PostcodeEdit[], barred: object[], unbarred: object[] }} */
    const edits = { postcodes: [], barred: [], unbarred: [] };
    for (const row of new Set(this.steps.flatMap((step) => step.rows.map((each) => this.plan.flowsOf(each)[0])))) {
      const postcode = rows.postcode[row];
      const ids = this.plan.flowsOf(row).map((each) => shops[this.shops[each]]?.retailer_id);
      if (this.locked.has(postcode)) edits.postcodes.push({ ...currentShops(postcode, ids), locked: true });
      else if (wasLocked.has(postcode)) edits.postcodes.push({ postcode, locked: false });
      /** @type {(all: number[], without: number[]) => object[]} */
      const bars = (all, without) =>
        all
          .filter((shop) => !without.includes(shop))
          .map((shop) => ({ postcode, retailer_id: shops[shop].retailer_id }));
      const [before, after] = [data.rules.barred[postcode] ?? [], this.barred.get(postcode) ?? []];
      edits.barred.push(...bars(after, before));
      edits.unbarred.push(...bars(before, after));
    }
    return edits;
  }
}

/**
 * The cells that give a postcode these shops, by flow. The ASIA cell is empty where both go to one.
 * @param {string} postcode
 * @param {(string | undefined)[]} ids
 * @returns {PostcodeEdit}
 */
export const currentShops = (postcode, [main, asia]) => ({
  postcode,
  current_retailer_id: main ?? null,
  current_retailer_id_asia: asia && asia !== main ? asia : null,
});
