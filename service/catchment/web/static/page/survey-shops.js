// Choosing the shops to survey.

/** @import { Visit } from "../api/survey-types.js" */
import { dayText } from "../survey/space.js";
import { t } from "../text/catalogue.js";
import { shopLabel } from "../text/format.js";
import { byId, el, fill } from "../ui/dom.js";
import { inPortions } from "../ui/lists.js";

const filter = byId("survey-filter", HTMLInputElement);

/** @type {Visit[]} */
let shops = [];
/** @type {Set<string>} */
let ticked = new Set();

const showCount = () => fill(byId("survey-count"), t("survey.chosen", { count: ticked.size }));

function matching() {
  const wanted = filter.value.trim().toLowerCase();
  return shops.filter((shop) => `${shop.retailer_id} ${shop.name} ${shop.postcode}`.toLowerCase().includes(wanted));
}

/** @param {Visit} shop */
function line({ retailer_id: id, name, postcode, surveyed_on: last }) {
  const box = el("input", { type: "checkbox", checked: ticked.has(id) });
  box.onchange = () => {
    if (box.checked) ticked.add(id);
    else ticked.delete(id);
    showCount();
  };
  const facts = [last && t("phone.last", { day: dayText(last) }), postcode].filter(Boolean).join(" · ");
  return el("label", { className: "check" }, box, shopLabel(id, name), el("span", { className: "muted" }, facts));
}

function draw() {
  const list = el("div");
  fill(byId("survey-shops"), list, inPortions(list, matching(), line));
  showCount();
}

/** With the shop that it was opened for ticked, and on top. @param {Visit[]} visits @param {string} [id] */
export function showShops(visits, id) {
  const own = visits.filter((shop) => shop.retailer_id === id);
  shops = [...new Set([...own, ...visits])];
  ticked = new Set(own.map((shop) => shop.retailer_id));
  filter.value = "";
  draw();
}

/** If there are none, the user is asked to tick some. */
export function chosenShops() {
  if (!ticked.size) fill(byId("survey-count"), el("strong", {}, t("survey.choose_first")));
  return shops.filter((shop) => ticked.has(shop.retailer_id));
}

/** @param {(shop: Visit) => boolean} wanted */
const tickOnly = (wanted) => () => {
  ticked = new Set(matching().flatMap((shop) => (wanted(shop) ? shop.retailer_id : [])));
  draw();
};

byId("survey-all").onclick = tickOnly(() => true);
byId("survey-none").onclick = tickOnly(() => false);
byId("survey-unsurveyed").onclick = tickOnly((shop) => !shop.surveyed_on);
filter.oninput = draw;
