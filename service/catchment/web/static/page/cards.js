// What the card on the map says about a shop, a postcode or a group of postcodes.

/** @import { View } from "../api/types.js" */
/** @import { Plan, Shop } from "../map/plan.js" */
/** @import { Content } from "../ui/dom.js" */
/** @import { Edit } from "./edits.js" */
/** @import { Navigation } from "./result.js" */
import { fullnessText } from "../map/symbols.js";
import { t } from "../text/catalogue.js";
import { countsParcels, cubic, fixed, metres, whole } from "../text/format.js";
import { el, link, paragraph } from "../ui/dom.js";
import { inPortions, table } from "../ui/lists.js";
import { editOf } from "./edits.js";

/** @typedef {[name: string, value: Content]} Fact */

/** A comma or a point is the decimal mark. 1.250 could be either, so it is refused. */
const CAPACITY_PATTERN = String.raw`\s*(?![1-9]\d{0,2}[.,]\d{3}\s*$)\d{1,6}([.,]\d+)?\s*`;

/** @param {(Fact | false)[]} pairs */
const facts = (...pairs) =>
  el(
    "dl",
    {},
    pairs.flatMap((pair) => (pair ? [el("dt", {}, pair[0]), el("dd", {}, pair[1])] : [])),
  );

/** @param {Shop} shop @param {(edit: Edit) => void} onEdit */
function shopForm(shop, onEdit) {
  const edit = { ...shop, ...editOf(shop) };
  const asItIs = shop.capacity_source === "none" ? "" : fixed(shop.capacity_m3, countsParcels() ? 0 : 2);
  const value = edit.capacity_m3 === shop.capacity_m3 ? asItIs : String(edit.capacity_m3);
  const capacity = el("input", {
    type: "text",
    inputMode: "decimal",
    pattern: CAPACITY_PATTERN,
    title: t("capacity.help"),
    value,
  });
  const closed = el("input", {
    type: "checkbox",
    checked: edit.closed,
    onchange: () => (capacity.required = !closed.checked),
  });
  capacity.required = !closed.checked;
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const typed = capacity.value.trim();
    onEdit({
      ...(typed && typed !== asItIs && { capacity_m3: Number(typed.replace(",", ".")) }),
      ...(closed.checked !== shop.closed && { closed: closed.checked }),
    });
  };
  return el(
    "form",
    { className: "fields", onsubmit },
    el("label", {}, t(countsParcels() ? "capacity.parcels" : "capacity"), capacity),
    el("label", { className: "check" }, closed, t("is_closed")),
    el("button", { className: "primary" }, t("keep_change")),
  );
}

/** @param {Plan} plan @param {Shop} shop @param {View} view @param {(edit: Edit) => void} onEdit */
export function shopCard(plan, shop, view, onEdit) {
  const fullness = plan.fullness(shop, view);
  const details = facts(
    [t(`view.${view}`), fullnessText(fullness)],
    fullness.runsOut !== null && [t("column.runs_out"), fullness.runsOut],
    fullness.runsOut !== null && [t("column.safe"), cubic(Math.ceil(100 * (shop.safe_capacity_m3 ?? 0)) / 100)],
    [t("column.load"), cubic(fullness.load)],
    [t("column.usable"), cubic(shop.usable_m3)],
    [t("column.reserved"), cubic(shop.reserved_m3)],
    view === plan.mainView && [t("column.postcodes"), whole(shop.postcodes)],
    view === plan.mainView && [t("column.trip"), metres(shop.average_distance_m)],
  );
  return [details, shopForm(shop, onEdit)];
}

/** @param {Shop | undefined} shop @param {Navigation} go */
const shopLink = (shop, go) => (shop ? link(shop.label, () => go.shop(shop)) : t("no_shop"));

/**
 * One postcode: a row, or with split flows two.
 * @param {Plan} plan
 * @param {number[]} rows
 * @param {Navigation} go
 */
export function postcodeCard(plan, rows, go) {
  return rows.flatMap((row) => [
    plan.split && el("h3", {}, plan.rows.flow[row].toUpperCase()),
    facts(
      ...[...plan.views]
        .reverse()
        .map((view) => /** @type {Fact} */ ([t(`view.${view}`), shopLink(plan.shopOf(row, view), go)])),
      [t("column.distance"), metres(plan.rows.distance_m[row])],
      [t("column.parcels"), fixed(plan.rows.parcels[row], 1)],
    ),
    plan.rows.reason_text[row] && paragraph(t("why", { reason: plan.rows.reason_text[row] }), "muted"),
  ]);
}

/**
 * Several postcodes: which shops they go to, and a link to each.
 * @param {Plan} plan
 * @param {number[]} rows
 * @param {View} view
 * @param {Navigation} go
 */
export function groupCard(plan, rows, view, go) {
  /** @type {Map<Shop | undefined, Set<string>>} */
  const perShop = new Map();
  for (const row of rows) {
    const shop = plan.shopOf(row, view);
    perShop.set(shop, (perShop.get(shop) ?? new Set()).add(plan.rows.postcode[row]));
  }
  const shops = table(
    [...perShop].sort((a, b) => b[1].size - a[1].size),
    [
      ["column.shop", ([shop]) => shopLink(shop, go)],
      ["column.postcodes", ([, codes]) => codes.size, "figure"],
    ],
  );
  const codes = el("div", { className: "buttons" });
  const more = inPortions(codes, plan.postcodesOf(rows), (code) => link(code, () => go.search(code)));
  return [...shops, codes, more];
}
