// What the card on the map says about a shop, a postcode or a group of postcodes.

import { fullnessText } from "./atlas.js";
import { el, inPortions, link, paragraph, table } from "./dom.js";
import { editOf } from "./edits.js";
import { cubic, fixed, metres, t, whole } from "./words.js";

/** A comma or a point is the decimal mark. 1.250 could be either, so it is refused. */
const CAPACITY_PATTERN = String.raw`\s*(?![1-9]\d{0,2}[.,]\d{3}\s*$)\d{1,6}([.,]\d+)?\s*`;

const facts = (...pairs) =>
  el(
    "dl",
    {},
    pairs.filter(Boolean).flatMap(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]),
  );

function shopForm(shop, onEdit) {
  const edit = { ...shop, ...editOf(shop) };
  const asItIs = shop.capacity_source === "none" ? "" : fixed(shop.capacity_m3, 2);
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
    el("label", {}, t("capacity"), capacity),
    el("label", { className: "check" }, closed, t("is_closed")),
    el("button", { className: "primary" }, t("keep_change")),
  );
}

export function shopCard(plan, shop, view, onEdit) {
  const fullness = plan.fullness(shop, view);
  const details = facts(
    [t(`view.${view}`), fullnessText(fullness)],
    [t("column.load"), cubic(fullness.load)],
    [t("column.usable"), cubic(shop.usable_m3)],
    [t("column.reserved"), cubic(shop.reserved_m3)],
    view === plan.mainView && [t("column.postcodes"), whole(shop.postcodes)],
    view === plan.mainView && [t("column.trip"), metres(shop.average_distance_m)],
  );
  return [details, shopForm(shop, onEdit)];
}

const shopLink = (shop, go) => (shop ? link(shop.label, () => go.shop(shop)) : t("no_shop"));

/** One postcode: a row, or with split flows two. */
export function postcodeCard(plan, rows, go) {
  return rows.flatMap((row) => [
    plan.split && el("h3", {}, plan.rows.flow[row].toUpperCase()),
    facts(
      ...[...plan.views].reverse().map((view) => [t(`view.${view}`), shopLink(plan.shopOf(row, view), go)]),
      [t("column.distance"), metres(plan.rows.distance_m[row])],
      [t("column.parcels"), fixed(plan.rows.parcels[row], 1)],
    ),
    plan.rows.reason_text[row] && paragraph(t("why", { reason: plan.rows.reason_text[row] }), "muted"),
  ]);
}

/** Several postcodes: which shops they go to, and a link to each. */
export function groupCard(plan, rows, view, go) {
  const perShop = new Map();
  for (const row of rows) {
    const shop = plan.shopOf(row, view);
    perShop.set(shop, (perShop.get(shop) ?? new Set()).add(plan.rows.postcode[row]));
  }
  const shops = table(
    [...perShop].sort((a, b) => b[1].size - a[1].size),
    [
      ["shop", ([shop]) => shopLink(shop, go)],
      ["postcodes", ([, codes]) => codes.size, "figure"],
    ],
  );
  const codes = el("div", { className: "buttons" });
  const more = inPortions(codes, plan.postcodesOf(rows), (code) => link(code, () => go.search(code)));
  return [...shops, codes, more];
}
