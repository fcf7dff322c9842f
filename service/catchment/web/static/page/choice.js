// The tab Choice: each optional shop, and what each further shop gains.

/** @import { Choice, Step } from "../api/types.js" */
/** @import { Plan, Shop } from "../map/plan.js" */
/** @import { Navigation } from "./result.js" */
import { shopLink } from "../map/facts.js";
import { symbol } from "../map/symbols.js";
import { t } from "../text/catalogue.js";
import { fineMetres, metres, whole } from "../text/format.js";
import { byId, el, fill, paragraph } from "../ui/dom.js";
import { table } from "../ui/lists.js";
import { gainsChart } from "./gains-chart.js";

const MOST_NAMED = 4;

/** @type {{ again(): unknown, withCount(count: number): unknown }} */
let ask;

/** Says how to choose again. @param {typeof ask} ways */
export function chooseAgainBy(ways) {
  ask = ways;
}

/** @param {Plan} plan @param {Choice} choice @param {Navigation} go */
function candidates(plan, choice, go) {
  /** @param {string[]} ids */
  const shops = (ids) => ids.flatMap((id) => plan.shopById.get(id) ?? []).sort((a, b) => b.postcodes - a.postcodes);
  /** @param {Shop} shop */
  const named = (shop) =>
    el("span", { className: "named" }, symbol(plan.fullness(shop, plan.mainView)), shopLink(shop, go));
  /** @param {Shop} shop */
  const verdict = (shop) =>
    el(shop.isAnswer ? "strong" : "span", {}, t(shop.left_out ? "state.left_out" : "state.chosen"));
  return [
    el("h3", {}, t("choosing.candidates")),
    ...table(
      [choice.chosen, choice.left_out].flatMap(shops).sort((a, b) => Number(b.isAnswer) - Number(a.isAnswer)),
      [
        ["column.shop", named],
        ["column.chosen", verdict, "figure"],
        ["column.postcodes", (shop) => whole(shop.left_out ? null : shop.postcodes), "figure"],
      ],
    ),
  ];
}

/** @param {Plan} plan @param {Choice} choice */
function gains(plan, choice) {
  /** @param {string[]} ids */
  const names = (ids) => {
    const labels = ids.slice(0, MOST_NAMED).map((id) => plan.shopById.get(id)?.label ?? id);
    return [...labels, ...(ids.length > MOST_NAMED ? ["…"] : [])].join(", ");
  };
  /** @param {Step} step */
  const count = ({ open_count: count }) => {
    if (count === choice.open_count) return el("span", { className: "step", ariaCurrent: "true" }, count);
    const [title, onclick] = [t("choosing.show", { count }), () => ask.withCount(count)];
    return el("button", { className: "step", title, ariaLabel: title, onclick }, count);
  };
  /** @param {Step} step */
  const further = (step) => [
    names(step.added),
    step.dropped.length > 0 && el("small", {}, t("choosing.instead", { names: names(step.dropped) })),
    step.unplaced_parcels >= 0.5 &&
      el("small", {}, t("choosing.unplaced", { count: Math.round(step.unplaced_parcels) })),
    !step.fits && el("small", { className: "short" }, t("choosing.no_fit")),
    step.open_count === choice.fewest_that_fit && el("small", { className: "fewest" }, choice.fewest_label),
  ];
  return [
    el("h3", {}, t("choosing.gains")),
    gainsChart(choice),
    paragraph([choice.reading, t("choosing.pick")].join(" "), "muted"),
    ...table(choice.steps, [
      ["column.open_count", count],
      ["column.further", further],
      ["column.step_trip", (step) => metres(step.average_distance_m), "figure"],
      ["column.gain", (step) => (Math.abs(step.gain_m ?? 0) < 10 ? fineMetres : metres)(step.gain_m), "figure"],
    ]),
  ];
}

/** @param {Plan} plan @param {Navigation} go */
export function showChoiceTab(plan, go) {
  const { choice } = plan.data;
  byId("tab-choice").hidden = !choice;
  if (!choice) return fill(byId("choice"));
  fill(
    byId("choice"),
    choice.lines.length > 0 && paragraph(choice.lines.join(" ")),
    !choice.asked && choice.steps.length > 0 && gains(plan, choice),
    candidates(plan, choice, go),
    el("button", { onclick: () => ask.again() }, t("choosing.again")),
    choice.left_out.length > 0 && paragraph(t("choosing.adopting"), "hint"),
  );
}

/** The cells that keep a choice's shops out of a run on its input as given. @param {Plan} plan */
export const leftOutAsClosed = (plan) =>
  (plan.data.choice?.left_out ?? []).map((retailer_id) => ({ retailer_id, closed: true }));
