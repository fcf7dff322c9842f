// What the card on the map says about a shop, a postcode or a group of postcodes.

/** @import { View } from "../api/types.js" */
/** @import { Plan, Shop } from "../map/plan.js" */
/** @import { Edit } from "./edits.js" */
/** @import { Navigation } from "./result.js" */
import { shopFacts, shopLink } from "../map/facts.js";
import { t } from "../text/catalogue.js";
import { countsParcels, fixed, share } from "../text/format.js";
import { el, link } from "../ui/dom.js";
import { inPortions, table } from "../ui/lists.js";
import { editOf } from "./edits.js";
import { holidayForm } from "./holiday.js";
import { surveyLink } from "./survey.js";

/** A comma or a point is the decimal mark. 1.250 could be either, so it is refused. */
export const CAPACITY_PATTERN = String.raw`\s*(?![1-9]\d{0,2}[.,]\d{3}\s*$)\d{1,6}([.,]\d+)?\s*`;

/** Whether a rerun has yes under Closed. @param {Shop} shop */
const isShut = (shop) => shop.left_out || (shop.closed_always ?? shop.closed);

/** @param {Shop} shop @param {(edit: Edit) => void} onEdit */
function shopForm(shop, onEdit) {
  const isClosed = isShut(shop);
  const edit = { ...shop, closed: isClosed, ...editOf(shop) };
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
      ...(closed.checked !== isClosed && { closed: closed.checked }),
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
  const details = shopFacts(plan, shop, view);
  const holiday = !isShut(shop) && holidayForm(shop, () => onEdit(editOf(shop) ?? {}));
  return [details, shopForm(shop, onEdit), holiday, !shop.closed && surveyLink(shop.retailer_id)];
}

/**
 * The shops that a search found. Namesakes are told apart by their postcode.
 * @param {Plan} plan
 * @param {Shop[]} shops
 * @param {View} view
 * @param {Navigation} go
 */
export function choiceCard(plan, shops, view, go) {
  return table(
    shops.toSorted((a, b) => a.label.localeCompare(b.label)),
    [
      ["column.shop", (shop) => shopLink(shop, go)],
      ["column.near", (shop) => shop.place, "figure"],
      ["column.full", (shop) => share(plan.fullness(shop, view).utilisation), "figure"],
    ],
  );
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
