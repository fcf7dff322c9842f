// A new survey link with its QR code.

/** @import { Invitation, Link } from "../api/survey-types.js" */
import { t } from "../text/catalogue.js";
import { moment, shopLabel } from "../text/format.js";
import { el, fill, paragraph } from "../ui/dom.js";

const NAMED = 3;

/** @param {Link} link */
export function shopsOf({ visits }) {
  const names = visits
    .slice(0, NAMED)
    .map((shop) => shopLabel(shop.retailer_id, shop.name))
    .join(", ");
  return visits.length > NAMED ? t("survey.and_more", { names, count: visits.length - NAMED }) : names;
}

/** @param {Link} link */
export const validity = (link) => t("survey.valid", { moment: moment(link.expires_at) });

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
