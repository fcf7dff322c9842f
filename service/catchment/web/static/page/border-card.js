// The card for changing a border: what is chosen, what a move would do to the shops, and the buttons.

/** @import { Borders, Step } from "../map/borders.js" */
/** @import { Side } from "../map/effect.js" */
/** @import { Shop } from "../map/plan.js" */
import { TOLERANCE_M3 } from "../api/constants.js";
import { effectOfMove, owners, shopsAround } from "../map/effect.js";
import { t } from "../text/catalogue.js";
import { cubic, fixed, metres, share } from "../text/format.js";
import { byId, el, fill, paragraph } from "../ui/dom.js";
import { table } from "../ui/lists.js";
import { editOf } from "./edits.js";

const MOST_OFFERED = 12;
const MOST_GIVING = 3;
const MOST_NAMED = 3;
const target = byId("border-target", HTMLSelectElement);

/** With a capacity that waits for the rerun, as far as the plan tells what share of it is used. @param {Shop} shop */
function usable(shop) {
  const capacity = editOf(shop)?.capacity_m3;
  if (capacity === undefined || !shop.usable_m3) return shop.usable_m3;
  return Math.max(((shop.usable_m3 + shop.reserved_m3) * capacity) / shop.capacity_m3 - shop.reserved_m3, 0);
}

/** @param {Borders} borders @param {number[]} rows @param {number} to */
function effect(borders, rows, to) {
  const { shops } = borders.plan;
  const { sides, trips } = effectOfMove(borders, rows, to);
  /** @param {Side} side */
  const isOver = ({ shop, after }) => after > usable(shops[shop]) + TOLERANCE_M3;
  /** @param {Side} side */
  const fullness = (side) => {
    const space = usable(shops[side.shop]);
    const figures = [side.before, side.after].map((load) => (space ? share(load / space) : cubic(load)));
    return el("span", { className: isOver(side) ? "too-full" : "" }, [...new Set(figures)].join(" → "));
  };
  const shown = sides.slice(0, 1 + MOST_GIVING);
  const tooFull = sides.some((side) => side.shop === to && side.parcels > 0 && isOver(side));
  const unlisted = to < 0 ? [] : borders.plan.postcodesOf(rows.filter((row) => !borders.mayUse(row, to)));
  return [
    ...table(shown, [
      ["column.shop", ({ shop }) => shops[shop].label],
      ["column.parcels", ({ parcels }) => `${parcels > 0 ? "+" : ""}${fixed(parcels, 1)}`, "figure"],
      ["column.full", fullness, "figure"],
    ]),
    sides.length > shown.length && paragraph(t("border.others", { count: sides.length - shown.length }), "muted"),
    trips && paragraph(t("border.trip", { before: metres(trips.before), after: metres(trips.after) })),
    tooFull && paragraph(t("border.over", { shop: shops[to].label }), "too-full"),
    unlisted.length > 0 && paragraph(t("border.unlisted", { count: unlisted.length }), "muted"),
  ];
}

/**
 * Fills the list of shops to move to, and gives the one that is chosen. Unless the user has picked one, that is the
 * nearest other than the shop that has most of the rows.
 * @param {Borders} borders
 * @param {number[]} rows
 * @param {number} from
 * @param {number | null} picked
 */
function offerShops({ plan }, rows, from, picked) {
  const open = shopsAround(plan, rows).filter((shop) => !plan.shops[shop].closed && !editOf(plan.shops[shop])?.closed);
  const to = open.find((shop) => shop === picked) ?? open.find((shop) => shop !== from) ?? open[0] ?? -1;
  const offered = open.filter((shop, at) => at < MOST_OFFERED || shop === to);
  fill(
    target,
    offered.map((shop) => el("option", { value: String(shop) }, plan.shops[shop].label)),
  );
  target.value = String(to);
  return to;
}

/**
 * @param {Borders} borders
 * @param {number[]} rows the chosen ones
 * @param {number | null} picked the shop that the user wants them at
 * @param {(step: Step) => void} take
 */
export function showBorderCard(borders, rows, picked, take) {
  const { plan } = borders;
  const codes = plan.postcodesOf(rows);
  const parcels = fixed(
    rows.reduce((sum, row) => sum + plan.rows.parcels[row], 0),
    1,
  );
  const postcodes = codes.length > MOST_NAMED ? t("postcodes", { count: codes.length }) : codes.join(", ");
  fill(byId("border-chosen"), rows.length ? t("border.chosen", { postcodes, parcels }) : t("border.help"));
  byId("border-chosen").className = rows.length ? "chosen" : "muted";
  byId("border-choice").hidden = byId("border-clear").hidden = !rows.length;
  byId("border-undo").hidden = !borders.steps.length;
  if (!rows.length) return;
  const [from = -1] = owners(borders, rows);
  const to = offerShops(borders, rows, from, picked);
  fill(byId("border-effect"), effect(borders, rows, to));
  fill(byId("border-bar"), t("border.bar", { shop: plan.shops[from]?.name || plan.shops[from]?.label }));
  for (const kind of /** @type {const} */ (["move", "lock", "bar", "free"])) {
    const step = { kind, rows, shop: kind === "bar" ? from : to };
    Object.assign(byId(`border-${kind}`), { hidden: !borders.affected(step).length, onclick: () => take(step) });
  }
}
