// Changes to shops that wait for a rerun.

/** @import { Region } from "../api/types.js" */
/** @import { Shop } from "../map/plan.js" */
import { t } from "../text/catalogue.js";
import { countsParcels, cubic, metres } from "../text/format.js";
import { byId, el, fill, link } from "../ui/dom.js";

/** @typedef {{ closed?: boolean, capacity_m3?: number }} Edit */

/** Metres per parcel: more than a move within a town can save. */
const FEWEST_MOVES_PENALTY_M = 5000;

/**
 * Per shop, the columns of the Retailers table that differ.
 * @type {Map<Shop, Edit>}
 */
const pending = new Map();
let onChange = () => {};

/** @param {Shop} shop */
export const editOf = (shop) => pending.get(shop);
export const hasEdits = () => pending.size > 0;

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

function show() {
  /** @param {Shop} shop */
  const undo = (shop) => () => {
    setEdit(shop, {});
    byId(hasEdits() ? "rerun" : "download").focus();
  };
  const items = [...pending].map(([shop, edit]) =>
    el("li", {}, el("span", {}, describe(shop, edit)), link(t("undo"), undo(shop))),
  );
  fill(byId("edits-list"), items);
  byId("edits").hidden = !hasEdits();
  byId("download").classList.toggle("primary", !hasEdits());
  onChange();
}

/** @param {Shop} shop @param {Edit} edit */
export function setEdit(shop, edit) {
  if (Object.keys(edit).length) pending.set(shop, edit);
  else pending.delete(shop);
  show();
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
  show();
}

/**
 * A lock on a shop that closes cannot hold. Returns null if the user would rather keep the locks.
 * @param {Region} region
 */
function releasedLocks(region) {
  /** @type {Set<string | undefined>} */
  const closing = new Set([...pending].filter(([, edit]) => edit.closed).map(([shop]) => shop.retailer_id));
  const stranded = region.postcodes.filter(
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
  const postcodes = releasedLocks(region);
  const retailers = [...pending].map(([{ retailer_id }, edit]) => ({ retailer_id, ...inItsColumns(edit) }));
  return postcodes && { retailers, postcodes, settings: changedSettings(region) };
}
