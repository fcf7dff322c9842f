// A new survey link with its QR code, and the links that still work.

/** @import { Invitation, Link, Visit } from "../api/survey-types.js" */
import { isSameShop, openLinks, withdraw } from "../api/surveys.js";
import { perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { moment, shopLabel } from "../text/format.js";
import { byId, el, fill, paragraph } from "../ui/dom.js";

const NAMED = 3;

/** @param {Link} link */
function shopsOf({ visits }) {
  const names = visits
    .slice(0, NAMED)
    .map((shop) => shopLabel(shop.retailer_id, shop.name))
    .join(", ");
  return visits.length > NAMED ? t("survey.and_more", { names, count: visits.length - NAMED }) : names;
}

/** @param {Link} link */
const validity = (link) => t("survey.valid", { moment: moment(link.expires_at) });

/** @param {Invitation} made */
export function invitation(made) {
  const address = el("input", { type: "text", readOnly: true, value: made.url, ariaLabel: t("survey.link") });
  const copy = el("button", {}, t("survey.copy"));
  copy.onclick = () => {
    address.select();
    // The Clipboard API needs HTTPS, which a team's service may lack.
    if (document.execCommand("copy")) fill(copy, t("survey.copied"));
  };
  const here = el("a", { href: made.url, target: "_blank", rel: "noreferrer" }, t("survey.open_here"));
  const words = el(
    "div",
    { className: "invitation" },
    made.warning ? paragraph(made.warning, "doubts") : paragraph(t("survey.link.how")),
    address,
    el("div", { className: "buttons" }, copy, here),
    paragraph(validity(made), "muted"),
  );
  const code = made.qr_code && el("img", { src: made.qr_code, alt: t("survey.qr_code") });
  return [el("h3", {}, shopsOf(made)), el("div", { id: `link-${made.id}` }, code, words)];
}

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
    return el("li", { className: "row" }, about, link.may_change ? el("button", { className: "quiet", onclick }, t("survey.withdraw")) : link.owner);
  };
  fill(byId("survey-links"), links.map(line));
  byId("survey-open").hidden = !links.length;
}
