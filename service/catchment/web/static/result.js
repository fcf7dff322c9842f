// The result screen: keeps the map, its card and the side panel in step.

import { mustWait } from "./activity.js";
import { Atlas } from "./atlas.js";
import { groupCard, postcodeCard, shopCard } from "./cards.js";
import { byId, el, fill, paragraph } from "./dom.js";
import { clearEdits, editOf, hasEdits, setEdit, watchEdits } from "./edits.js";
import { selectTab, showPanels, showShops } from "./panels.js";
import { metres, t } from "./words.js";

const card = byId("card");
const choice = (name) => document.querySelector(`[name=${name}]:checked`).value;
const radio = (value) => document.querySelector(`.switch [value="${value}"]`);

let plan, atlas;
/** Draws the open card and its marks on the map again, for another view. */
let redrawCard = null;
let cameFrom = null;

function closeCard() {
  const hadFocus = card.contains(document.activeElement);
  card.hidden = true;
  redrawCard = null;
  atlas.highlight();
  if (hadFocus) (cameFrom?.isConnected ? cameFrom : byId("map")).focus();
}

/** `content` gives the card's parts, and `marks` what to highlight, for the view that is shown. */
function openCard(title, content, marks = () => ({})) {
  if (!card.contains(document.activeElement)) cameFrom = document.activeElement;
  const close = el("button", { className: "quiet cross", ariaLabel: t("hide"), onclick: closeCard }, "×");
  redrawCard = () => {
    fill(
      card,
      el("div", { className: "heading" }, el("h2", { id: "card-title" }, title), close),
      content(choice("view")),
    );
    atlas.highlight(marks(choice("view")));
  };
  redrawCard();
  card.hidden = false;
  card.focus();
}

function showShop(shop) {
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
  atlas.reveal([shop.spot], card.offsetWidth, false);
}

function showRows(rows, zoomIn = true) {
  const codes = plan.postcodesOf(rows);
  const shopsIn = (view) => (codes.length === 1 ? rows.map((row) => plan.shopOf(row, view)).filter(Boolean) : []);
  const marks = (view) => ({ rows, linesTo: shopsIn(view) });
  if (codes.length === 1) openCard(codes[0], () => postcodeCard(plan, rows, go), marks);
  else openCard(t("postcodes", { count: codes.length }), (view) => groupCard(plan, rows, view, go), marks);
  const spots = [...rows.map((row) => plan.spot(row)), ...shopsIn(choice("view")).map((shop) => shop.spot)];
  atlas.reveal(spots, card.offsetWidth, zoomIn);
}

function search(query) {
  const rows = plan.find(query);
  const shop = plan.findShop(query);
  if (rows.length) showRows(rows);
  else if (shop) showShop(shop);
  else openCard(t("not_found"), () => paragraph(t("not_found.help", { query, example: plan.rows.postcode[0] })));
}

const go = { shop: showShop, rows: showRows, search };
const markEdits = () => atlas.markEdited((shop) => Boolean(editOf(shop)));

function drawView() {
  const view = choice("view");
  const hasMoves = view !== "nearest" && plan.moved.length > 0;
  byId("legend-moved").hidden = !hasMoves;
  atlas.draw(view, choice("flow"), hasMoves && byId("dots").checked);
  markEdits();
  redrawCard?.();
  showShops(plan, view, go);
  fill(byId("caption"), t("caption", { trip: metres(plan.averageTrip(view)), count: plan.overloaded(view) }));
}

/** `name` is "start" or "result". */
export function showScreen(name) {
  for (const screen of ["start", "result"]) byId(screen).hidden = screen !== name;
}

export function showPlan(shown, tab = "summary") {
  plan = shown;
  showScreen("result");
  atlas ??= new Atlas(byId("map"), {
    onShop: showShop,
    onSpot: (spot) => showRows(plan.find(plan.nearestPostcode(spot)), false),
  });
  closeCard();
  clearEdits();
  for (const input of byId("views").elements) input.disabled = !plan.views.includes(input.value);
  radio(plan.mainView).checked = radio("2tna").checked = true;
  byId("flows").hidden = !plan.split;
  showPanels(plan, go);
  selectTab(tab);
  atlas.open(plan);
  drawView();
  byId("headline").focus();
}

byId("views").onchange = byId("flows").onchange = byId("dots").onchange = drawView;
byId("tiles").onchange = ({ target }) => atlas.showTiles(target.checked);
byId("search").onsubmit = (event) => {
  event.preventDefault();
  search(byId("query").value);
};
byId("result").addEventListener("keydown", ({ key }) => key === "Escape" && closeCard());
watchEdits(markEdits);
