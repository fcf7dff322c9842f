// Changes that wait for a rerun: those to shops, and what other modules add.

/** @import { PostcodeEdit, Region } from "../api/types.js" */
/** @import { Shop } from "../map/plan.js" */
import { t } from "../text/catalogue.js";
import { countsParcels, cubic, metres } from "../text/format.js";
import { byId, el, fill, link } from "../ui/dom.js";

/** @typedef {{ closed?: boolean, capacity_m3?: number }} Edit */

/**
 * Another kind of change: its lines in the list, and its part of the field `edits`.
 * @typedef {object} Pending
 * @property {() => { text: string, undo: () => void }[]} lines
 * @property {() => { retailers?: object[], postcodes?: PostcodeEdit[], barred?: object[], unbarred?: object[], settings?: object }} edits
 */

/** Metres per parcel: more than a move within a town can save. */
const FEWEST_MOVES_PENALTY_M = 5000;

/**
 * Per shop, the columns of the Retailers table that differ.
 * @type {Map<Shop, Edit>}
 */
const pending = new Map();
/** @type {Pending[]} */
const others = [];
let onChange = () => {};

/** @param {Shop} shop */
export const editOf = (shop) => pending.get(shop);
export const hasEdits = () => pending.size > 0 || others.some((kind) => kind.lines().length);

/** Its module calls `showEdits` when it changes. @param {Pending} kind */
export function addPending(kind) {
  others.push(kind);
}

/** @param {() => void} listener */
export function watchEdits(listener) {
  onChange = listener;
}

/** @param {Shop} shop @param {Edit} edit */
function describe(shop, { closed, capacity_m3: capacity }) {
  const parts = [
    closed !== undefined && t(closed ? "edit.closed" : "edit.opened"),
    capacity !== undefined && t("edit.capacity", { from: cubic(shop.capacity_m3), to: cubic(capacity) }),
  ];
  return `${shop.label}: ${parts.filter(Boolean).join(", ")}`;
}

export function showEdits() {
  const lines = [
    ...[...pending].map(([shop, edit]) => ({ text: describe(shop, edit), undo: () => setEdit(shop, {}) })),
    ...others.flatMap((kind) => kind.lines()),
  ];
  const items = lines.map(({ text, undo }) => {
    const takeBack = () => {
      undo();
      byId(hasEdits() ? "rerun" : "download").focus({ preventScroll: true });
    };
    return el("li", {}, el("span", {}, text), link(t("undo"), takeBack));
  });
  fill(byId("edits-list"), items);
  byId("edits").hidden = !hasEdits();
  byId("download").classList.toggle("primary", !hasEdits());
  onChange();
}

/** @param {Shop} shop @param {Edit} edit */
export function setEdit(shop, edit) {
  if (Object.keys(edit).length) pending.set(shop, edit);
  else pending.delete(shop);
  showEdits();
}

/**
 * Starts afresh on a plan that was made with this reluctance to move.
 * @param {number} penalty
 */
export function clearEdits(penalty) {
  pending.clear();
  const fewest = byId("fewest", HTMLInputElement);
  fewest.checked = penalty >= FEWEST_MOVES_PENALTY_M;
  const usual = penalty ? t("fewest.reluctant", { metres: metres(penalty) }) : t("fewest.eager");
  fill(byId("fewest-help"), fewest.checked ? t("fewest.on") : usual);
  showEdits();
}

/**
 * A lock on a shop that closes cannot hold. Returns null if the user would rather keep the locks.
 * @param {PostcodeEdit[]} rows later ones for the same postcode go over earlier ones
 */
function releasedLocks(rows) {
  /** @type {Map<string, PostcodeEdit>} */
  const edited = new Map();
  for (const row of rows) edited.set(row.postcode, { ...edited.get(row.postcode), ...row });
  /** @type {Set<string | null | undefined>} */
  const closing = new Set([...pending].filter(([, edit]) => edit.closed).map(([shop]) => shop.retailer_id));
  const stranded = [...edited.values()].filter(
    (row) => row.locked && (closing.has(row.current_retailer_id) || closing.has(row.current_retailer_id_asia)),
  );
  if (stranded.length && !confirm(t("release_locks", { count: stranded.length }))) return null;
  return stranded.map(({ postcode }) => ({ postcode, locked: false }));
}

/** @param {Edit} edit */
const inItsColumns = ({ capacity_m3: capacity, ...rest }) =>
  capacity === undefined ? rest : { ...rest, [countsParcels() ? "capacity_parcels" : "capacity_m3"]: capacity };

/**
 * @param {Region} region
 * @returns {Record<string, number | null>}
 */
function changedSettings(region) {
  const wasFewest = (region.settings?.move_penalty_m ?? 0) >= FEWEST_MOVES_PENALTY_M;
  if (byId("fewest", HTMLInputElement).checked === wasFewest) return {};
  return { move_penalty_m: wasFewest ? null : FEWEST_MOVES_PENALTY_M };
}

/**
 * The edits as the service makes them in the workbook of `region`. Returns null if the user backed out.
 * @param {Region} region
 */
export function editsFor(region) {
  const parts = others.map((kind) => kind.edits());
  const postcodes = parts.flatMap((part) => part.postcodes ?? []);
  const released = releasedLocks([...region.postcodes, ...postcodes]);
  if (!released) return null;
  const retailers = [...pending].map(([{ retailer_id }, edit]) => ({ retailer_id, ...inItsColumns(edit) }));
  return {
    retailers: [...retailers, ...parts.flatMap((part) => part.retailers ?? [])],
    postcodes: [...postcodes, ...released],
    barred: parts.flatMap((part) => part.barred ?? []),
    unbarred: parts.flatMap((part) => part.unbarred ?? []),
    settings: Object.assign(changedSettings(region), ...parts.map((part) => part.settings)),
  };
}
