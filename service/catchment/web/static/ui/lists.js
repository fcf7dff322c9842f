// Tables and lists that stay quick when they are long.

/** @import { Notice } from "../api/types.js" */
/** @import { Content } from "./dom.js" */
import { t } from "../text/catalogue.js";
import { el, link } from "./dom.js";

const ROWS_AT_ONCE = 100;
const DOUBTS_SHOWN = 3;

/**
 * A header's key in the catalogue and a cell's content, with "figure" to align it right.
 * @template Item
 * @typedef {[key: string, cell: (item: Item) => Content, className?: "figure"]} Column
 */

/**
 * Puts the first items in `parent`, and returns a button for the next ones.
 * @template Item
 * @param {Element} parent
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} build
 */
export function inPortions(parent, items, build) {
  const showNext = () => {
    const added = items.slice(parent.children.length, parent.children.length + ROWS_AT_ONCE).map(build);
    parent.append(...added);
    more.textContent = t("show_more", { count: items.length - parent.children.length });
    more.hidden = parent.children.length === items.length;
    return added[0];
  };
  const more = link("", () => Object.assign(showNext(), { tabIndex: -1 }).focus());
  showNext();
  return more;
}

/** @template Item @param {Item[]} items @param {Column<Item>[]} columns */
export function table(items, columns) {
  const header = columns.map(([key, , className]) => el("th", { scope: "col", className: className ?? "" }, t(key)));
  /** @param {Item} item */
  const cells = (item) => columns.map(([, cell, className]) => el("td", { className: className ?? "" }, cell(item)));
  const body = el("tbody");
  const more = inPortions(body, items, (item) => el("tr", {}, cells(item)));
  return [el("table", {}, el("thead", {}, el("tr", {}, header)), body), more];
}

/** @type {(location: string) => Content} */
let place = (location) => el("code", {}, location);

/** Says how this screen shows the cell of a notice. @param {typeof place} show */
export function showPlacesAs(show) {
  place = show;
}

/**
 * Warnings or errors, each with the cell that it is about. `extra` may add a link to one.
 * @param {Notice[]} items
 * @param {(notice: Notice) => Content} extra
 */
export function notices(items, extra = () => null) {
  const list = el("ul", { className: "notices" });
  const more = inPortions(list, items, (notice) =>
    el("li", {}, notice.location && place(notice.location), notice.message, " ", extra(notice)),
  );
  return [list, more];
}

/**
 * The box above a headline, with the first warnings that could change the plan. Each kind has its turn first.
 * @param {Notice[]} warnings
 */
export function doubts(warnings) {
  const all = warnings.filter((notice) => notice.doubt);
  if (!all.length) return null;
  const firsts = all.filter((notice) => all.find(({ code }) => code === notice.code) === notice);
  const shown = [...new Set([...firsts, ...all])].slice(0, DOUBTS_SHOWN);
  const rest = all.length > shown.length && el("p", {}, t("doubts.more", { count: all.length - shown.length }));
  return el("div", { className: "doubts", role: "alert" }, el("strong", {}, t("doubts")), notices(shown), rest);
}
