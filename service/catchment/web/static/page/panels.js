// The side panel: the headline, the figures and the tabs. `go` moves the map to a shop or to postcodes.

/** @import { Notice, View } from "../api/types.js" */
/** @import { Fullness, Plan, Shop } from "../map/plan.js" */
/** @import { Column } from "../ui/lists.js" */
/** @import { Navigation } from "./result.js" */
import { symbol } from "../map/symbols.js";
import { language, t } from "../text/catalogue.js";
import { dayText } from "../text/days.js";
import { cubic, metres, moment, share, whole } from "../text/format.js";
import { byId, el, fill, link, paragraph, select, selectAll } from "../ui/dom.js";
import { doubts, notices, table } from "../ui/lists.js";

const tabs = selectAll("[role=tab]", HTMLElement);
const scratchOffer = byId("offer-scratch");
/** @param {HTMLElement} tab */
const panelOf = (tab) => tab.getAttribute("aria-controls") ?? "";

/** @param {string} name */
export function selectTab(name) {
  for (const tab of tabs) {
    const selected = tab.id === `tab-${name}`;
    tab.setAttribute("aria-selected", String(selected));
    tab.tabIndex = selected ? 0 : -1;
    byId(panelOf(tab)).hidden = !selected;
  }
}

for (const tab of tabs) {
  tab.onclick = () => selectTab(panelOf(tab));
  tab.onkeydown = ({ key }) => {
    const shown = tabs.filter(({ hidden }) => !hidden);
    const at = shown.indexOf(tab);
    const next =
      shown.at({ ArrowLeft: at - 1, ArrowRight: (at + 1) % shown.length, Home: 0, End: -1 }[key] ?? at) ?? tab;
    next.focus();
    if (next !== tab) next.click();
  };
}

/** @param {Plan} plan */
function figures(plan) {
  /** @param {string} key @param {string | number} value */
  const figure = (key, value) => el("div", {}, el("dt", {}, t(key, { count: value })), el("dd", {}, value));
  return [
    figure("figure.trip", metres(plan.summary.average_distance_m)),
    figure("figure.over", plan.overloaded(plan.mainView)),
    plan.views.includes("current") && !plan.scored
      ? figure("figure.moved", plan.postcodesOf(plan.moved).length)
      : figure("figure.postcodes", new Set(plan.rows.postcode).size),
  ];
}

/** @param {Plan} plan */
function summary(plan) {
  const plans = table(plan.views, [
    ["column.plan", (view) => t(`view.${view}`)],
    ["column.trip", (view) => metres(plan.averageTrip(view)), "figure"],
    ["column.over", (view) => plan.overloaded(view), "figure"],
  ]);
  const { lines, background = [] } = plan.data;
  /** @param {boolean} folded */
  const said = (folded) => lines.filter((line) => background.includes(line) === folded).map((line) => paragraph(line));
  const more = el("details", { className: "background" }, el("summary", {}, t("background")), said(true));
  return [...said(false), ...plans, paragraph(t("hint"), "hint"), background.length > 0 && more];
}

/**
 * Both choices of a rerun, side by side.
 * @param {Plan} plan
 */
function choices({ summary: figures }) {
  /** @type {[string, number | null, number | null, number | null][]} */
  const rows = [
    [t("view.new"), figures.moved_postcodes, figures.average_distance_m, figures.unplaced_parcels],
    [t("from_scratch"), figures.scratch_moved_postcodes, figures.scratch_distance_m, figures.scratch_unplaced_parcels],
  ];
  return table(rows, [
    ["column.plan", (row) => row[0]],
    ["column.moved", (row) => whole(row[1]), "figure"],
    ["column.trip", (row) => metres(row[2]), "figure"],
    ["column.unplaced", (row) => whole(row[3]), "figure"],
  ]);
}

/**
 * The fullest first, in the view that the map shows.
 * @param {Plan} plan
 * @param {View} view
 * @param {Navigation} go
 */
export function showShops(plan, view, go) {
  /** @param {Fullness} fullness */
  const urgency = ({ state, utilisation }) => utilisation ?? (state === "over" ? Number.MAX_VALUE : -1);
  const rows = plan.shops
    .map((shop) => ({ shop, ...plan.fullness(shop, view) }))
    .sort((a, b) => urgency(b) - urgency(a));
  /** @param {Fullness} fullness */
  const fullness = ({ state, utilisation }) => {
    if (state === "left_out") return t("state.left_out");
    return state === "closed" || state === "over"
      ? `${t(`state.${state}.short`)} ${utilisation ? share(utilisation) : ""}`
      : share(utilisation);
  };
  /** @type {Column<Fullness & { shop: Shop }>[]} */
  const columns = [
    [
      "column.shop",
      (row) =>
        el(
          "span",
          { className: "named" },
          symbol(row),
          link(row.shop.label, () => go.shop(row.shop)),
        ),
    ],
    ["column.capacity", (row) => cubic(row.shop.capacity_m3), "figure"],
    ["column.full", fullness, "figure"],
  ];
  if (rows.some((row) => row.runsOut))
    columns.push(["column.risk", (row) => share(row.runsOut ? row.shop.overflow_risk : null), "figure"]);
  fill(byId("shops"), paragraph(t("shops.help", { view: t(`view.${view}`) }), "muted"), table(rows, columns));
}

/**
 * A rerun is sent as JSON, whose places mean nothing to someone who gave a workbook.
 * @param {Plan} plan
 */
const placed = (plan) =>
  plan.data.warnings.map((found) => (/[!:]/.test(found.location ?? "") ? found : { ...found, location: null }));

/** @param {Plan} plan @param {Navigation} go */
function warnings(plan, go) {
  /** @param {Notice} notice */
  const onMap = ({ retailer_id: id, postcode }) => {
    if (postcode && plan.rows.postcode.includes(postcode)) return link(t("on_map"), () => go.search(postcode));
    const shop = id !== null && plan.shopById.get(id);
    return shop && link(t("on_map"), () => go.shop(shop));
  };
  const shown = placed(plan);
  if (!shown.length) return paragraph(t("warnings.none"));
  return [plan.data.language !== language && paragraph(t("other_language")), ...notices(shown, onMap)];
}

/** @param {Plan} plan @param {Navigation} go */
function moves(plan, go) {
  if (!plan.views.includes("current") || plan.scored) return paragraph(t("moves.no_current"));
  const placed = plan.postcodesOf(plan.where((row) => plan.rows.current[row] < 0)).length;
  if (!plan.moved.length) return paragraph(placed ? t("moves.only_placed", { count: placed }) : t("moves.none"));
  const [before, after] = [metres(plan.averageTrip("current")), metres(plan.averageTrip("new"))];
  /** @param {{ rows: number[] }} transfer */
  const count = ({ rows }) => link(t("postcodes", { count: plan.postcodesOf(rows).length }), () => go.rows(rows));
  return [
    paragraph(t("moves", { count: plan.postcodesOf(plan.moved).length, before, after })),
    ...table(plan.transfers(), [
      ["column.from", ({ from }) => from?.label],
      ["column.to", ({ to }) => to?.label],
      ["column.moved", count, "figure"],
    ]),
  ];
}

/** @param {Plan} plan @param {Navigation} go */
export function showPanels(plan, go) {
  const { job, data } = plan;
  const scope = [
    data.plan_date && t("scope.day", { day: dayText(data.plan_date) }),
    data.area && t("scope.area", { area: data.area }),
  ];
  fill(
    byId("result-name"),
    [job.name, t(`operation.${job.operation}`), moment(job.created_at), ...scope].filter(Boolean).join(" · "),
  );
  fill(byId("doubts"), doubts(placed(plan)));
  fill(byId("headline"), data.headline);
  byId("headline").classList.toggle("trouble", data.status === "over_capacity");
  fill(byId("figures"), figures(plan));
  fill(byId("summary"), summary(plan));
  fill(byId("warnings"), warnings(plan, go));
  fill(byId("moves"), data.scratch_differs && choices(plan), scratchOffer, moves(plan, go));
  byId("offer-longer").hidden = !data.next_time_limit_s;
  byId("offer-practical").hidden = data.style === "practical" || plan.scored || Boolean(data.next_time_limit_s);
  scratchOffer.hidden = !data.scratch_differs;
  select("#more div:has(> [data-action=solve])").hidden = !plan.scored;
  fill(select("#tab-warnings .count"), data.warnings.length || "");
}
