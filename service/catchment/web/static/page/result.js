// The result screen: keeps the map, its card and the side panel in step.

/** @import { View } from "../api/types.js" */
/** @import { Plan, Shop } from "../map/plan.js" */
/** @import { Marks } from "../map/plan-map.js" */
/** @import { Content } from "../ui/dom.js" */
/** @import { Edit } from "./edits.js" */
import { postcodeCard } from "../map/facts.js";
import { PlanMap } from "../map/plan-map.js";
import { mustWait } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { measureSpaceIn, metres } from "../text/format.js";
import { byId, el, fill, paragraph, select, selectAll } from "../ui/dom.js";
import { changeBorder, followView, isChangingBorder, moveTowards, openBorders, stopChangingBorder } from "./borders.js";
import { choiceCard, groupCard, shopCard } from "./cards.js";
import { showChoiceTab } from "./choice.js";
import { firstCaption, openingView, showDemand } from "./demand.js";
import { clearEdits, editOf, hasEdits, setEdit, watchEdits } from "./edits.js";
import { clearHolidays } from "./holiday.js";
import { resetArea } from "./only-area.js";
import { selectTab, showPanels, showShops } from "./panels.js";
import { resetDay } from "./plan-day.js";
import { offerUse } from "./use-plan.js";

/**
 * Moves the map to a shop or to postcodes, and opens the card.
 * @typedef {{ shop(shop: Shop): void, rows(rows: number[]): void, search(query: string): void }} Navigation
 */

const card = byId("card");
/** @param {string} name */
const choice = (name) => select(`[name=${name}]:checked`, HTMLInputElement).value;
const chosenView = () => /** @type {View} */ (choice("view"));
/** @param {string} value */
const radio = (value) => select(`.switch [value="${value}"]`, HTMLInputElement);

/** @type {Plan} */
let plan;
/** @type {PlanMap} */
let map;
/**
 * Draws the open card and its marks on the map again, for another view.
 * @type {(() => void) | null}
 */
let redrawCard = null;
/** @type {HTMLElement | null} */
let cameFrom = null;

function closeCard() {
  const hadFocus = card.contains(document.activeElement);
  card.hidden = true;
  redrawCard = null;
  map.highlight();
  if (hadFocus) (cameFrom?.isConnected ? cameFrom : byId("map")).focus();
}

/**
 * `content` gives the card's parts, and `marks` what to highlight, for the view that is shown.
 * @param {string} title
 * @param {(view: View) => Content} content
 * @param {(view: View) => Marks} marks
 */
function openCard(title, content, marks = () => ({})) {
  stopChangingBorder();
  if (!card.contains(document.activeElement)) cameFrom = /** @type {HTMLElement | null} */ (document.activeElement);
  const close = el("button", { className: "quiet cross", ariaLabel: t("hide"), onclick: closeCard }, "×");
  redrawCard = () => {
    fill(
      card,
      el("div", { className: "heading" }, el("h2", { id: "card-title" }, title), close),
      content(chosenView()),
    );
    map.highlight(marks(chosenView()));
  };
  redrawCard();
  card.hidden = false;
  card.focus({ preventScroll: true });
  card.parentElement?.scrollIntoView({ block: "nearest" }); // on a phone the card is under the map
}

/** @param {Shop} shop */
function showShop(shop) {
  if (isChangingBorder() && moveTowards(shop)) return;
  /** @param {Edit} edit */
  const onEdit = (edit) => {
    if (mustWait()) return; // the result that is on its way would wipe the edit
    setEdit(shop, edit);
    closeCard();
    if (hasEdits()) byId("rerun").focus();
  };
  openCard(
    shop.label,
    (view) => shopCard(plan, shop, view, onEdit),
    () => ({ shop }),
  );
  map.reveal([shop.spot], card.offsetWidth, false);
}

/** @param {number[]} rows */
function showRows(rows, zoomIn = true) {
  const codes = plan.postcodesOf(rows);
  /** @param {View} view */
  const shopsIn = (view) => (codes.length === 1 ? rows.flatMap((row) => plan.shopOf(row, view) ?? []) : []);
  /** @param {View} view */
  const marks = (view) => ({ rows, linesTo: shopsIn(view) });
  const all = [...new Set(rows.flatMap((row) => plan.flowsOf(row)))];
  const change = el("button", { onclick: () => changeBorder(all) }, t("border.from_card"));
  if (isChangingBorder()) changeBorder(all);
  else if (codes.length === 1) openCard(codes[0], () => [...postcodeCard(plan, rows, go), change], marks);
  else openCard(t("postcodes", { count: codes.length }), (view) => [change, ...groupCard(plan, rows, view, go)], marks);
  const spots = [...rows.map((row) => plan.spot(row)), ...shopsIn(chosenView()).map((shop) => shop.spot)];
  map.reveal(spots, card.offsetWidth || byId("border").offsetWidth, zoomIn);
}

/** @param {Shop[]} shops */
function showChoice(shops) {
  openCard(t("which_shop", { count: shops.length }), (view) => choiceCard(plan, shops, view, go));
  map.reveal(
    shops.map((shop) => shop.spot),
    card.offsetWidth,
    true,
  );
}

/** @param {string} query */
function search(query) {
  const rows = plan.find(query);
  const shops = plan.findShops(query);
  if (rows.length) showRows(rows);
  else if (shops.length === 1) showShop(shops[0]);
  else if (shops.length) showChoice(shops);
  else openCard(t("not_found"), () => paragraph(t("not_found.help", { query, example: plan.rows.postcode[0] })));
}

/** @type {Navigation} */
const go = { shop: showShop, rows: showRows, search };
const markEdits = () => map.markEdited((shop) => Boolean(editOf(shop)));

function drawView() {
  const view = chosenView();
  const hasMoves = view !== "nearest" && view !== "first" && plan.moved.length > 0;
  byId("legend-moved").hidden = !hasMoves;
  map.draw(view, choice("flow"), hasMoves && byId("dots", HTMLInputElement).checked);
  markEdits();
  followView(view === plan.mainView);
  redrawCard?.();
  showShops(plan, view, go);
  const figures = { trip: metres(plan.averageTrip(view)), count: plan.overloaded(view) };
  fill(byId("caption"), view === "first" ? firstCaption(plan) : t("caption", figures));
}

function showMainView() {
  closeCard();
  if (chosenView() === plan.mainView) return;
  radio(plan.mainView).checked = true;
  drawView();
}

/** @param {"start" | "result"} name */
export function showScreen(name) {
  for (const screen of ["start", "result"]) byId(screen).hidden = screen !== name;
}

/** @param {Plan} shown */
export function showPlan(shown, tab = shown.data.choice ? "choice" : "summary") {
  plan = shown;
  measureSpaceIn(plan.data.space_unit);
  showScreen("result");
  map ??= new PlanMap(byId("map"), plan, {
    onShop: showShop,
    onSpot: (spot) => isChangingBorder() || showRows(plan.find(plan.nearestPostcode(spot)), false),
  });
  closeCard();
  openBorders(map, plan, showMainView);
  clearHolidays();
  resetDay(plan);
  resetArea(plan);
  offerUse(plan);
  clearEdits(plan.data.move_penalty_m);
  for (const input of selectAll("#views input", HTMLInputElement))
    input.disabled = ![...plan.views, plan.data.areas.first && "first"].includes(input.value);
  radio(openingView(plan)).checked = radio("2tna").checked = true;
  byId("flows").hidden = !plan.split;
  showPanels(plan, go);
  showDemand(plan, go);
  showChoiceTab(plan, go);
  selectTab(tab);
  byId(tab).scrollTop = 0;
  map.open(plan);
  drawView();
  byId("headline").focus();
}

byId("views").onchange = byId("flows").onchange = byId("dots").onchange = drawView;
byId("tiles").onchange = () => map.showTiles(byId("tiles", HTMLInputElement).checked);
byId("search").onsubmit = (event) => {
  event.preventDefault();
  search(byId("query", HTMLInputElement).value);
};
byId("result").addEventListener("keydown", ({ key }) => key === "Escape" && closeCard());
watchEdits(markEdits);
