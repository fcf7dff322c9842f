// The survey links that still work.

/** @import { Link, Visit } from "../api/survey-types.js" */
import { isSameShop, openLinks, withdraw } from "../api/surveys.js";
import { perform } from "../shell/activity.js";
import { shopsOf, validity } from "../survey/invitation.js";
import { t } from "../text/catalogue.js";
import { byId, el, fill } from "../ui/dom.js";

/** Those that open a form of one of these shops. @param {Visit[]} shops */
export async function showLinks(shops) {
  const known = new Map(shops.map((shop) => [shop.retailer_id, shop]));
  /** @param {Visit} shop */
  const isOurs = (shop) => known.has(shop.retailer_id) && isSameShop(shop, known.get(shop.retailer_id) ?? shop);
  const links = (await openLinks()).filter((link) => link.visits.some(isOurs));
  /** @param {Link} link */
  const line = (link) => {
    const end = async () => {
      await withdraw(link);
      if (document.getElementById(`link-${link.id}`)) byId("survey-outcome").hidden = true;
      await showLinks(shops);
    };
    const onclick = () => confirm(t("survey.withdraw.sure")) && perform(end);
    const about = el("span", {}, shopsOf(link), el("span", { className: "muted" }, validity(link)));
    return el(
      "li",
      { className: "row" },
      about,
      link.may_change ? el("button", { className: "quiet", onclick }, t("survey.withdraw")) : link.owner,
    );
  };
  fill(byId("survey-links"), links.map(line));
  byId("survey-open").hidden = !links.length;
}
