// The dialog that asks which shops are optional, and how many of them to use.

/** @import { Plan, Shop } from "../map/plan.js" */
import { t } from "../text/catalogue.js";
import { countsParcels, fixed, shopLabel } from "../text/format.js";
import { byId, el, fill, link, selectAll } from "../ui/dom.js";
import { howMany, showFault, suggestCount } from "../ui/how-many.js";
import { CAPACITY_PATTERN } from "./cards.js";

/** @typedef {{ settings: { open_count: number | null }, retailers?: object[], new_retailers?: object[] }} ChoiceEdits */
/** @typedef {{ retailer_id: string, name: string, postcode: string, capacity: number }} NewShop */
/** @typedef {{ item: HTMLElement, box: HTMLInputElement }} Line */

const dialog = byId("choose-shops", HTMLDialogElement);
const filter = byId("candidate-filter", HTMLInputElement);
const [name, postcode, capacity] = ["name", "postcode", "capacity"].map((field) =>
  byId(`candidate-${field}`, HTMLInputElement),
);

/** The plan that the dialog was filled for. What was ticked and typed stays until there is another. @type {Plan} */
let plan;
/** @type {Map<Shop, Line>} */
let listed = new Map();
/** @type {Map<NewShop, Line>} */
const added = new Map();
/** @type {(edits: ChoiceEdits) => unknown} */
let send = () => {};

/** As in the input, where a shop that a choice left out is open. @param {Shop} shop */
const isClosed = (shop) => shop.closed && !shop.left_out;
const ticked = () => added.size + [...listed.values()].filter(({ box }) => box.checked).length;

function showCount() {
  fill(byId("ticked"), t("choosing.ticked", { count: ticked() }));
  showFault();
}

/** @param {string} label @param {string | false} remark @param {Partial<HTMLInputElement>} state @returns {Line} */
function line(label, remark, state) {
  const box = el("input", { type: "checkbox", onchange: showCount, ...state });
  const words = el("span", {}, label, " ", remark && el("span", { className: "muted" }, `(${remark})`));
  return { box, item: el("li", {}, el("label", { className: "check" }, box, words)) };
}

/** A shop that is closed by its dates cannot be chosen on this day, and is not listed. @param {Plan} shown */
function fillFor(shown) {
  plan = shown;
  added.clear();
  filter.value = "";
  /** @param {Shop} shop */
  const isCandidate = (shop) => Boolean(shop.optional) && !isClosed(shop);
  const shops = plan.shops
    .filter((shop) => isCandidate(shop) || (!shop.outside_area && (!isClosed(shop) || (shop.closed_always ?? true))))
    .sort((a, b) => Number(isCandidate(b)) - Number(isCandidate(a)) || a.label.localeCompare(b.label));
  listed = new Map(
    shops.map((shop) => [
      shop,
      line(shop.label, isClosed(shop) && t("choosing.closed"), { checked: isCandidate(shop) }),
    ]),
  );
  fill(
    byId("candidates"),
    [...listed.values()].map(({ item }) => item),
  );
  const sizes = plan.shops.flatMap((shop) => shop.capacity_m3 || []).sort((a, b) => a - b);
  capacity.defaultValue = sizes.length ? fixed(sizes[sizes.length >> 1], countsParcels() ? 0 : 2) : "";
  fill(byId("candidate-unit"), t(countsParcels() ? "capacity.parcels" : "capacity"));
  for (const form of selectAll("#choose-shops form", HTMLFormElement)) form.reset();
  const { choice } = plan.data;
  if (choice?.asked) suggestCount(choice.open_count);
  showCount();
}

function addShop() {
  const taken = new Set([...plan.shops, ...added.keys()].map((shop) => shop.retailer_id.toLowerCase()));
  name.setCustomValidity(taken.has(name.value.trim().toLowerCase()) ? t("choosing.add.taken") : "");
  if (!byId("candidate-form", HTMLFormElement).reportValidity()) return false;
  let number = 1;
  while (taken.has(t("choosing.add.id", { number }).toLowerCase())) number++;
  const shop = {
    retailer_id: t("choosing.add.id", { number }),
    name: name.value.trim(),
    postcode: postcode.value.replace(/\s/g, "").toUpperCase(),
    capacity: Number(capacity.value.replace(",", ".")),
  };
  const own = line(shopLabel(shop.retailer_id, shop.name), t("choosing.new", shop), { checked: true, disabled: true });
  const remove = () => {
    added.delete(shop);
    own.item.remove();
    showCount();
  };
  own.item.append(link(t("choosing.remove"), remove));
  added.set(shop, own);
  byId("candidates").prepend(own.item);
  byId("candidates").scrollTop = 0;
  name.value = postcode.value = "";
  name.focus();
  showCount();
  return true;
}

/** The number of shops to use, null for every number, or what is wrong. */
function openCount() {
  const [{ way, count }, most] = [howMany(), ticked()];
  if (!most) return t("choosing.tick_some");
  if (way === "steps") return null;
  if (Number.isNaN(count) || count > most) return t("choosing.count", { most });
  return way === "use" ? count : most - count;
}

/** Only the cells that change. A closed shop that stays unticked is left alone. */
function changedShops() {
  return [...listed]
    .filter(([shop, { box }]) => (isClosed(shop) ? box.checked : box.checked !== Boolean(shop.optional)))
    .map(([shop, { box }]) => ({
      retailer_id: shop.retailer_id,
      optional: box.checked || null,
      ...(isClosed(shop) && { closed: false }),
    }));
}

function submit() {
  if (postcode.value.trim() && !addShop()) return; // a shop that was typed in is meant, also without Add
  const count = openCount();
  if (typeof count === "string") return showFault(count);
  const column = countsParcels() ? "capacity_parcels" : "capacity_m3";
  const shops = [...added.keys()].map(({ capacity, ...shop }) => ({ ...shop, [column]: capacity, optional: true }));
  dialog.close();
  send({ settings: { open_count: count }, retailers: changedShops(), new_retailers: shops });
}

/** @param {Plan} shown @param {typeof send} sender */
export function askWhichShops(shown, sender) {
  send = sender;
  if (shown !== plan) fillFor(shown);
  dialog.showModal();
}

/** Those that the filter shows. A closed shop opens only by its own tick. @param {boolean} on */
function tickAll(on) {
  for (const [shop, { item, box }] of listed) if (!item.hidden && !(on && isClosed(shop))) box.checked = on;
  showCount();
}

capacity.pattern = CAPACITY_PATTERN;
name.oninput = () => name.setCustomValidity("");
filter.oninput = () => {
  const found = new Set(plan.findShops(filter.value));
  for (const [shop, { item }] of listed) item.hidden = !found.has(shop);
};
byId("tick-all").onclick = () => tickAll(true);
byId("tick-none").onclick = () => tickAll(false);
for (const [id, task] of Object.entries({ "candidate-form": addShop, "choose-form": submit }))
  byId(id).onsubmit = (event) => {
    event.preventDefault();
    task();
  };
