// Changing a border by hand: choose postcodes on the map, then move, lock or bar them. The steps wait with the edits.

/** @import { Step } from "../map/borders.js" */
/** @import { Plan, Shop } from "../map/plan.js" */
/** @import { PlanMap } from "../map/plan-map.js" */
/** @import { Tool } from "../map/selector.js" */
import { chosenMarks, plainMarks, ruleMarks } from "../map/border-marks.js";
import { Borders } from "../map/borders.js";
import { PostcodeLayer } from "../map/postcode-layer.js";
import { Selector } from "../map/selector.js";
import { mustWait } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { byId, fill, paragraph, select } from "../ui/dom.js";
import { showBorderCard } from "./border-card.js";
import { addPending, showEdits } from "./edits.js";

const CARD_PAUSE_MS = 120;
const card = byId("border");
/** @type {Borders} */
let borders;
/** @type {PostcodeLayer} */
let layer;
/** @type {Selector} */
let selector;
/** The chosen postcodes, which change far more often. @type {PostcodeLayer} */
let top;
/** The shop that the user picked to move to. @type {number | null} */
let picked = null;
/** Whether the map shows the plan that the steps were taken in. */
let onMainView = true;
/** Puts that plan on the map, without a card. */
let makeWay = () => {};
let cardTimer = 0;

export const isChangingBorder = () => !card.hidden;

function showCard() {
  clearTimeout(cardTimer);
  cardTimer = 0;
  if (!card.hidden) showBorderCard(borders, selector.rows, picked, take);
}

/** The marks follow a lasso at once, and the figures as fast as they can be read. */
function showChosen() {
  fill(byId("border-said"));
  top.show(...(card.hidden ? [] : [chosenMarks(selector.chosen)]));
  if (!selector.isDrawing) showCard();
  else cardTimer ||= setTimeout(showCard, CARD_PAUSE_MS);
}

/** While the card is closed, only what the steps changed is marked. */
function markRules() {
  const stepped = new Set(borders.steps.flatMap(({ rows }) => rows));
  if (!card.hidden)
    layer.show(
      plainMarks,
      ruleMarks(borders, () => true),
    );
  else layer.show(...(stepped.size && onMainView ? [ruleMarks(borders, (row) => stepped.has(row))] : []));
}

/** @param {Step} step */
function describe({ kind, rows, shop }) {
  const codes = borders.plan.postcodesOf(rows);
  const postcodes = codes.length > 1 ? t("postcodes", { count: codes.length }) : codes[0];
  return t(`border.step.${kind}`, { postcodes, shop: borders.plan.shops[shop]?.label });
}

/** @param {string} said @param {number[]} rows those that are chosen afterwards */
function afterStep(said, rows) {
  picked = null;
  if (card.contains(document.activeElement)) card.focus({ preventScroll: true });
  selector.choose(card.hidden ? [] : rows);
  fill(byId("border-said"), said);
  markRules();
  showEdits();
}

/** @param {Step} step */
function take(step) {
  if (mustWait()) return; // the result that is on its way would wipe the step
  const rows = borders.affected(step);
  if (!rows.length) return;
  borders.take(step);
  afterStep(t("border.taken", { step: describe({ ...step, rows }) }), []);
}

/** @param {Step | undefined} step */
function undo(step = borders.steps.at(-1)) {
  if (!step || mustWait()) return;
  borders.undo(step);
  afterStep(
    t("border.undone", { step: describe(step) }),
    step.rows.flatMap((row) => borders.plan.flowsOf(row)),
  );
}

const useTool = () => selector.use(/** @type {Tool} */ (select("[name=tool]:checked", HTMLInputElement).value));

/** Opens the card, and adds these rows to the chosen ones. @param {number[]} rows */
export function changeBorder(rows = []) {
  if (card.hidden) {
    makeWay();
    select("[name=tool]", HTMLInputElement).checked = true;
    card.hidden = false;
    byId("border-start").ariaPressed = "true";
    useTool();
    markRules();
    card.focus({ preventScroll: true });
  }
  selector.choose([...selector.rows, ...rows]);
  requestAnimationFrame(() => card.parentElement?.scrollIntoView({ block: "nearest" }));
}

export function stopChangingBorder() {
  if (card.hidden) return;
  if (card.contains(document.activeElement)) byId("border-start").focus();
  card.hidden = true;
  byId("border-start").ariaPressed = "false";
  picked = null;
  selector.use(null);
  selector.choose([]);
  markRules();
}

/** Makes this the shop to move to, and says whether there is anything to move. @param {Shop} shop */
export function moveTowards(shop) {
  picked = borders.plan.shops.indexOf(shop);
  showCard();
  return selector.rows.length > 0;
}

/** @param {boolean} isMain whether the map now shows the plan itself, and not another view */
export function followView(isMain) {
  onMainView = isMain;
  if (!isMain) stopChangingBorder();
  markRules();
}

/**
 * Starts afresh on a plan.
 * @param {PlanMap} map
 * @param {Plan} plan
 * @param {() => void} showMainView
 */
export function openBorders({ map }, plan, showMainView) {
  stopChangingBorder();
  layer ??= new PostcodeLayer(map);
  top ??= new PostcodeLayer(map);
  selector ??= new Selector(map, showChosen);
  borders = new Borders(plan);
  makeWay = showMainView;
  layer.open(plan);
  top.open(plan);
  selector.open(layer.places);
  showEdits();
}

/** A postcode that was moved by hand has its new shop as its current one, so the plan does not count it as a move. */
export function countHandMoves() {
  const { plan, shops, planned } = borders;
  const count = plan.postcodesOf(plan.where((row) => shops[row] >= 0 && shops[row] !== planned[row])).length;
  return () => count && borders.plan !== plan && byId("moves").prepend(paragraph(t("border.moved", { count })));
}

addPending({
  lines: () => (borders?.steps ?? []).map((step) => ({ text: describe(step), undo: () => undo(step) })),
  edits: () => borders.edits(),
});
byId("border-start").onclick = () => (card.hidden ? changeBorder() : stopChangingBorder());
byId("border-close").onclick = stopChangingBorder;
byId("border-tools").onchange = useTool;
byId("border-undo").onclick = () => undo();
byId("border-clear").onclick = () => afterStep("", []);
byId("border-target").onchange = () =>
  moveTowards(borders.plan.shops[Number(byId("border-target", HTMLSelectElement).value)]);
byId("result").addEventListener("keydown", (event) => {
  const typing = event.target instanceof HTMLInputElement && event.target.type !== "radio";
  if (event.key === "Escape") stopChangingBorder();
  else if (event.key === "z" && (event.ctrlKey || event.metaKey) && !typing) undo();
});
