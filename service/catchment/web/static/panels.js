// The side panel: the headline, the figures and the tabs. `go` moves the map to a shop or to postcodes.

import { symbol } from "./atlas.js";
import { byId, el, fill, link, notices, paragraph, table } from "./dom.js";
import { cubic, metres, moment, share, t } from "./words.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

export function selectTab(name) {
  for (const tab of tabs) {
    const selected = tab.id === `tab-${name}`;
    tab.setAttribute("aria-selected", selected);
    tab.tabIndex = selected ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = !selected;
  }
}

for (const [at, tab] of tabs.entries()) {
  tab.onclick = () => selectTab(tab.getAttribute("aria-controls"));
  tab.onkeydown = ({ key }) => {
    const next = tabs.at({ ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[key] ?? at);
    next.focus();
    if (next !== tab) next.click();
  };
}

function figures(plan) {
  const figure = (key, value) => el("div", {}, el("dt", {}, t(`figure.${key}`, { count: value })), el("dd", {}, value));
  return [
    figure("trip", metres(plan.summary.average_distance_m)),
    figure("over", plan.overloaded(plan.mainView)),
    plan.views.includes("current") && !plan.scored
      ? figure("moved", plan.postcodesOf(plan.moved).length)
      : figure("postcodes", new Set(plan.rows.postcode).size),
  ];
}

function summary(plan) {
  const plans = table(plan.views, [
    ["plan", (view) => t(`view.${view}`)],
    ["trip", (view) => metres(plan.averageTrip(view)), "figure"],
    ["over", (view) => plan.overloaded(view), "figure"],
  ]);
  return [...plan.data.lines.map((line) => paragraph(line)), ...plans, paragraph(t("hint"), "hint")];
}

/** The fullest first, in the view that the map shows. */
export function showShops(plan, view, go) {
  const urgency = ({ state, utilisation }) => utilisation ?? (state === "over" ? Number.MAX_VALUE : -1);
  const rows = plan.shops
    .map((shop) => ({ shop, ...plan.fullness(shop, view) }))
    .sort((a, b) => urgency(b) - urgency(a));
  const fullness = ({ state, utilisation }) =>
    state === "closed" || state === "over"
      ? `${t(`state.${state}.short`)} ${utilisation ? share(utilisation) : ""}`
      : share(utilisation);
  const columns = [
    [
      "shop",
      (row) =>
        el(
          "span",
          { className: "named" },
          symbol(row),
          link(row.shop.label, () => go.shop(row.shop)),
        ),
    ],
    ["capacity", (row) => cubic(row.shop.capacity_m3), "figure"],
    ["full", fullness, "figure"],
  ];
  fill(byId("shops"), paragraph(t("shops.help", { view: t(`view.${view}`) }), "muted"), table(rows, columns));
}

function warnings(plan, go) {
  const onMap = ({ retailer_id: id, postcode }) => {
    if (postcode && plan.rows.postcode.includes(postcode)) return link(t("on_map"), () => go.search(postcode));
    return plan.shopById.has(id) && link(t("on_map"), () => go.shop(plan.shopById.get(id)));
  };
  // A rerun is sent as JSON, whose places mean nothing to someone who gave a workbook.
  const shown = plan.data.warnings.map((found) => (/[!:]/.test(found.location) ? found : { ...found, location: null }));
  return shown.length ? notices(shown, onMap) : paragraph(t("warnings.none"));
}

function moves(plan, go) {
  if (!plan.views.includes("current") || plan.scored) return paragraph(t("moves.no_current"));
  if (!plan.moved.length) return paragraph(t("moves.none"));
  const [before, after] = ["current", "new"].map((view) => metres(plan.averageTrip(view)));
  const count = ({ rows }) => link(t("postcodes", { count: plan.postcodesOf(rows).length }), () => go.rows(rows));
  return [
    paragraph(t("moves", { count: plan.postcodesOf(plan.moved).length, before, after })),
    ...table(plan.transfers(), [
      ["from", ({ from }) => from.label],
      ["to", ({ to }) => to.label],
      ["moved", count, "figure"],
    ]),
  ];
}

export function showPanels(plan, go) {
  const { job, data } = plan;
  fill(
    byId("result-name"),
    [job.name, t(`operation.${job.operation}`), moment(job.created_at)].filter(Boolean).join(" · "),
  );
  fill(byId("headline"), data.headline);
  byId("headline").classList.toggle("trouble", data.status === "over_capacity");
  fill(byId("figures"), figures(plan));
  fill(byId("summary"), summary(plan));
  fill(byId("warnings"), warnings(plan, go));
  fill(byId("moves"), moves(plan, go));
  byId("offer-solve").hidden = !plan.scored;
  fill(byId("tab-warnings").lastElementChild, data.warnings.length || "");
}
