// More demand: its one control, where the plan breaks first, and the shelves that cure it.

/** @import { Peak, PeakShop } from "../api/types.js" */
/** @import { Plan, Shop } from "../map/plan.js" */
/** @import { Column } from "../ui/lists.js" */
/** @import { Navigation } from "./result.js" */
import { mustWait } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { cubic, exactCubic, percent } from "../text/format.js";
import { byId, el, link, paragraph } from "../ui/dom.js";
import { table } from "../ui/lists.js";
import { addPending, editOf, setEdit, showEdits } from "./edits.js";

const FIRST_SHOPS = 5;
const [LEAST, MOST] = [-100, 10_000];

const field = byId("demand", HTMLInputElement);
/** That of the plan on screen, and the one that waits for a rerun. */
let planned = 0;
let wanted = 0;

/** @param {number} value */
const typed = (value) => String(value).replace(".", t("locale.decimal_mark"));

/** @param {number} value */
function setDemand(value) {
  wanted = value;
  field.value = value ? typed(value) : "";
  field.setCustomValidity("");
}

function readField() {
  const value = Number(field.value.replace(",", ".").replace("%", ""));
  const valid = value >= LEAST && value <= MOST;
  field.setCustomValidity(valid ? "" : t("demand.invalid"));
  wanted = valid ? value : planned;
  showEdits();
}

function pendingLines() {
  const text = wanted ? t("demand.edit", { percent: `${wanted > 0 ? "+" : ""}${typed(wanted)}` }) : t("demand.usual");
  const undo = () => {
    setDemand(planned);
    showEdits();
  };
  return wanted === planned ? [] : [{ text, undo }];
}

/**
 * Whether a rerun should start where this plan started. A trial of other demand must leave no moves behind.
 * @param {Plan} plan
 */
export const isTrial = (plan) => planned !== 0 && (wanted !== planned || plan.data.status === "over_capacity");

/** @param {Plan} plan @param {Navigation} go @returns {Column<PeakShop>} */
const shopColumn = (plan, go) => [
  "column.shop",
  ({ retailer_id: id }) => {
    const shop = plan.shopById.get(id);
    return shop ? link(shop.label, () => go.shop(shop)) : id;
  },
];

/** @param {Plan} plan @param {Peak} peak @param {Navigation} go */
function firstBreaks(plan, { retailers, first_percent: first }, go) {
  const broken = retailers.filter((row) => (row.breaks_at_percent ?? Infinity) < (first ?? -Infinity));
  /** @param {PeakShop} row */
  const when = ({ breaks_at_percent: at }) => (at === null || at < 0 ? t("peak.now") : `+${percent(Math.floor(at))}`);
  if (!broken.length) return [];
  const rows = table(broken.slice(0, FIRST_SHOPS), [shopColumn(plan, go), ["column.breaks_at", when, "figure"]]);
  return [el("h3", {}, t("peak.first")), ...rows];
}

/** @param {Plan} plan @param {Peak} peak @param {Navigation} go */
function cure(plan, { retailers }, go) {
  const rows = retailers.filter((row) => row.extra_capacity_m3);
  const add = () => {
    if (mustWait()) return;
    for (const { retailer_id: id, needed_capacity_m3: needed } of rows) {
      const shop = /** @type {Shop} */ (plan.shopById.get(id));
      setEdit(shop, { ...editOf(shop), capacity_m3: Number((needed ?? 0).toPrecision(12)) });
    }
    byId("rerun").focus();
  };
  if (!rows.length) return [];
  return [
    el("div", { className: "heading" }, el("h3", {}, t("peak.cure")), el("button", { onclick: add }, t("peak.add"))),
    ...table(rows, [
      shopColumn(plan, go),
      ["column.capacity", (row) => cubic(row.capacity_m3), "figure"],
      ["column.extra", (row) => `+${exactCubic(row.extra_capacity_m3)}`, "figure"],
    ]),
    paragraph(t("peak.confirmed"), "muted"),
  ];
}

/** Call it once the summary is filled. @param {Plan} plan @param {Navigation} go */
export function showDemand(plan, go) {
  const { peak, demand_change_percent: change } = plan.data;
  planned = change;
  setDemand(change);
  showEdits();
  const parts = peak ? [...firstBreaks(plan, peak, go), ...cure(plan, peak, go)] : [];
  if (parts.length) byId("summary").prepend(el("section", { id: "peak" }, parts));
}

/** A shortage is spread over all shops, which hides where it starts. @param {Plan} plan */
export const openingView = ({ data, mainView }) =>
  data.areas.first && data.status === "over_capacity" ? "first" : mainView;

/** The caption of the view `first`. @param {Plan} plan */
export const firstCaption = (plan) =>
  t("peak.caption", { percent: typed(plan.data.peak?.first_percent ?? 0), count: plan.overloaded("first") });

field.oninput = readField;
field.onchange = () => field.reportValidity();
field.onkeydown = ({ key }) => {
  if (key === "Enter" && field.reportValidity() && wanted !== planned) byId("rerun").click();
};
addPending({
  lines: pendingLines,
  edits: () => (wanted === planned ? {} : { settings: { demand_change_percent: wanted } }),
});
