// How full a shop is, as a symbol and in words: for the map and for lists.

/** @import { Fullness } from "./plan.js" */
import { t } from "../text/catalogue.js";
import { share } from "../text/format.js";
import { el } from "../ui/dom.js";

/** @param {Fullness} fullness */
export function symbol({ state, utilisation }) {
  const element = el("span", { className: `shop ${state}` });
  element.style.setProperty("--load", String(Math.min(utilisation ?? 1, 1)));
  return element;
}

/** @param {Fullness} fullness */
export function fullnessText({ state, utilisation }) {
  const words = t(`state.${state}`);
  return utilisation === null ? words : `${share(utilisation)} · ${words}`;
}
