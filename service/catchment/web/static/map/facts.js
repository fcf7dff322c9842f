// What there is to say about a shop or a postcode on the map.

/** @import { View } from "../api/types.js" */
/** @import { Content } from "../ui/dom.js" */
/** @import { Plan, Shop } from "./plan.js" */
import { t } from "../text/catalogue.js";
import { cubic, fixed, metres, whole } from "../text/format.js";
import { el, link, paragraph } from "../ui/dom.js";
import { fullnessText } from "./symbols.js";

/** @typedef {[name: string, value: Content]} Fact */
/** @typedef {{ shop(shop: Shop): void }} Navigation */

/** @param {(Fact | false)[]} pairs */
export const facts = (...pairs) =>
  el(
    "dl",
    {},
    pairs.flatMap((pair) => (pair ? [el("dt", {}, pair[0]), el("dd", {}, pair[1])] : [])),
  );

/** @param {Plan} plan @param {Shop} shop @param {View} view */
export function shopFacts(plan, shop, view) {
  const fullness = plan.fullness(shop, view);
  return facts(
    [t(`view.${view}`), fullnessText(fullness)],
    fullness.runsOut !== null && [t("column.runs_out"), fullness.runsOut],
    fullness.runsOut !== null && [t("column.safe"), cubic(Math.ceil(100 * (shop.safe_capacity_m3 ?? 0)) / 100)],
    [t("column.load"), cubic(fullness.load)],
    [t("column.usable"), cubic(shop.usable_m3)],
    [t("column.reserved"), cubic(shop.reserved_m3)],
    view === plan.mainView && [t("column.postcodes"), whole(shop.postcodes)],
    view === plan.mainView && [t("column.trip"), metres(shop.average_distance_m)],
  );
}

/** @param {Shop | undefined} shop @param {Navigation} go */
export const shopLink = (shop, go) => (shop ? link(shop.label, () => go.shop(shop)) : t("no_shop"));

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
