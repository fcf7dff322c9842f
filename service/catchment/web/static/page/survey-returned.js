// The surveys that phones have sent for the shops of one workbook.

/** @import { PhoneSurvey, Visit } from "../api/survey-types.js" */
import { deleteSurvey, isSameShop, returnedSurveys } from "../api/surveys.js";
import { perform } from "../shell/activity.js";
import { dayText, spaceText, volume } from "../survey/space.js";
import { t } from "../text/catalogue.js";
import { shopLabel } from "../text/format.js";
import { byId, el, fill, paragraph, select } from "../ui/dom.js";
import { inPortions } from "../ui/lists.js";

/** @typedef {{ survey: PhoneSurvey, shop: Visit, ticked: boolean }} Entry */

/** @type {Entry[]} */
let entries = [];

/** A tick says that it is this workbook's shop, and that it is to be merged, also if it was before. */
export const tickedSurveys = () =>
  entries.flatMap(({ survey, shop, ticked }) => (ticked ? { ...survey, shop, merged_at: null } : []));

/** One that was merged waits again if this workbook lacks it, as after a lost download. @param {Entry} entry */
const waits = ({ survey, shop }) =>
  !survey.merged_at ||
  (isSameShop(survey.shop, shop) && survey.shelves.length > 0 && (shop.surveyed_on ?? "") < survey.surveyed_on);

const showButton = () => (byId("survey-merge").hidden = !tickedSurveys().length);

/** @param {Entry} entry @param {() => unknown} redraw */
function line(entry, redraw) {
  const { survey, shop } = entry;
  const name = shopLabel(shop.retailer_id, shop.name);
  const box = el("input", { type: "checkbox", checked: entry.ticked });
  box.onchange = () => {
    entry.ticked = box.checked;
    showButton();
  };
  const other = `${survey.shop.name} ${survey.shop.postcode}`.trim();
  const notes = [
    survey.remark,
    !isSameShop(survey.shop, shop) && t("survey.other_shop", { shop: other }),
    survey.merged_at && waits(entry) && t("survey.lacking"),
  ];
  const facts = [name, survey.shelves.length && spaceText(volume(survey.shelves)), dayText(survey.surveyed_on)];
  const about = el(
    "span",
    {},
    facts.filter(Boolean).join(" · "),
    notes.map((note) => note && el("span", { className: "muted" }, note)),
  );
  const onclick = () =>
    confirm(t("survey.delete.sure", { shop: name })) && perform(() => deleteSurvey(survey).then(redraw));
  const remove = el("button", { className: "quiet", onclick }, t("column.delete"));
  return el("li", { className: "row" }, el("label", { className: "check" }, box, about), remove);
}

/** Where nothing new has come in, the list and its ticks are left alone. @param {Visit[]} shops */
export async function showReturned(shops, onlyNews = false) {
  const known = new Map(shops.map((shop) => [shop.retailer_id, shop]));
  const found = (await returnedSurveys()).flatMap((survey) => {
    const shop = known.get(survey.shop.retailer_id);
    return shop ? { survey, shop, ticked: false } : [];
  });
  const before = new Map(onlyNews ? entries.map((entry) => [entry.survey.id, entry.ticked]) : []);
  if (onlyNews && found.every(({ survey }) => before.has(survey.id))) return;
  entries = found;
  for (const entry of entries)
    entry.ticked = before.get(entry.survey.id) ?? (waits(entry) && isSameShop(entry.survey.shop, entry.shop));
  /** @param {Entry[]} some */
  const list = (some) => {
    const items = el("ul");
    return [items, inPortions(items, some, (entry) => line(entry, () => showReturned(shops)))];
  };
  const waiting = entries.filter(waits);
  const earlier = entries.filter((entry) => !waits(entry) && isSameShop(entry.survey.shop, entry.shop));
  fill(byId("survey-waiting"), waiting.length ? list(waiting) : paragraph(t("survey.returned.none"), "muted"));
  fill(byId("survey-merged"), list(earlier));
  fill(select("#survey-earlier summary"), t("survey.earlier", { count: earlier.length }));
  byId("survey-earlier").hidden = !earlier.length;
  showButton();
}
