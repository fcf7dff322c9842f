// Building blocks. Strings only ever become text nodes, so markup in a name stays text.

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Child | Child[]} Content */

/**
 * The element that the page must have.
 * @template {HTMLElement} [Kind=HTMLElement]
 * @param {string} selector
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function select(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof (kind ?? HTMLElement))) throw new TypeError(`The page has no ${selector} of that kind`);
  return /** @type {Kind} */ (element);
}

/** @type {typeof select} */
export const byId = (id, kind) => select(`#${CSS.escape(id)}`, kind);

/** @type {<Kind extends HTMLElement>(selector: string, kind: new () => Kind) => Kind[]} */
export const selectAll = (selector, kind) =>
  [...document.querySelectorAll(selector)].flatMap((element) => (element instanceof kind ? [element] : []));

/** @param {Content[]} children */
const present = (children) =>
  children.flat().flatMap((child) => (typeof child === "number" ? String(child) : child || []));

/**
 * An element with these properties. Children that are false, null or empty are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Content[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

/** @param {Element} element @param {Content[]} children */
export const fill = (element, ...children) => element.replaceChildren(...present(children));

/** @param {string} text */
export const paragraph = (text, className = "") => el("p", { className }, text);

/** @param {string} text @param {() => unknown} onclick */
export const link = (text, onclick) => el("button", { type: "button", className: "link", onclick }, text);

/** @param {Blob} blob @param {string} name */
export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
