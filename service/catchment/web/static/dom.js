// Building blocks. Strings only ever become text nodes, so markup in a name stays text.

import { t } from "./words.js";

const ROWS_AT_ONCE = 100;

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat().filter((child) => child || child === 0);

/** An element with these properties. Children that are false, null or empty are left out. */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

export const fill = (element, ...children) => element.replaceChildren(...present(children));
export const paragraph = (text, className = "") => el("p", { className }, text);
export const link = (text, onclick) => el("button", { type: "button", className: "link", onclick }, text);

/** Puts the first items in `parent`, and returns a button for the next ones, so that long lists stay quick. */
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

/** A column is [wording key, item => content], with "figure" as a third entry to align it right. */
export function table(items, columns) {
  const header = columns.map(([key, , className = ""]) => el("th", { scope: "col", className }, t(`column.${key}`)));
  const row = (item) =>
    el(
      "tr",
      {},
      columns.map(([, cell, className = ""]) => el("td", { className }, cell(item))),
    );
  const body = el("tbody");
  const more = inPortions(body, items, row);
  return [el("table", {}, el("thead", {}, el("tr", {}, header)), body), more];
}

/** Warnings or errors, each with the cell that it is about. `extra` may add a link to one. */
export function notices(items, extra = () => null) {
  const list = el("ul", { className: "notices" });
  const item = (notice) =>
    el("li", {}, notice.location && el("code", {}, notice.location), notice.message, " ", extra(notice));
  return [list, inPortions(list, items, item)];
}

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
