// A list that the service searches and hands out a page at a time, newest first.

/** @import { Content } from "./dom.js" */
import { t } from "../text/catalogue.js";
import { el, fill } from "./dom.js";

const PAGE = 12;
const TYPING_MS = 200;

/** @template Item */
export class PagedList {
  #offset = 0;
  #asked = 0;

  /**
   * Each change in `filters` goes back to the first page. `onError` gets what goes wrong after the user's own input.
   * @param {HTMLFormElement} filters
   * @param {HTMLElement} body
   * @param {(query: Record<string, string>) => Promise<Item[]>} fetchItems
   * @param {(items: Item[]) => Content} draw
   * @param {(error: unknown) => unknown} onError
   */
  constructor(filters, body, fetchItems, draw, onError) {
    this.filters = filters;
    this.body = body;
    this.fetchItems = fetchItems;
    this.draw = draw;
    this.onError = onError;
    let timer = 0;
    filters.onsubmit = (event) => event.preventDefault();
    filters.oninput = () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.show(0).catch(onError), TYPING_MS);
    };
  }

  /** An answer that a later question has overtaken is dropped. @returns {Promise<void>} */
  async show(offset = this.#offset) {
    const turn = ++this.#asked;
    const chosen = Object.fromEntries([...new FormData(this.filters)].map(([name, value]) => [name, String(value)]));
    const items = await this.fetchItems({ ...chosen, limit: String(PAGE + 1), offset: String(offset) });
    if (turn !== this.#asked) return;
    if (offset && !items.length) return this.show(offset - PAGE);
    this.#offset = offset;
    fill(this.body, this.draw(items.slice(0, PAGE)), (offset > 0 || items.length > PAGE) && this.#pager(items.length));
  }

  /** @param {number} found */
  #pager(found) {
    /** @param {string} label @param {number} step @param {boolean} disabled */
    const button = (label, step, disabled) => {
      const turn = () => this.show(this.#offset + step).then(() => this.body.focus(), this.onError);
      return el("button", { disabled, onclick: turn }, label);
    };
    const range = t("paging.range", { first: this.#offset + 1, last: this.#offset + Math.min(found, PAGE) });
    return el(
      "div",
      { className: "pager" },
      button(t("paging.newer"), -PAGE, !this.#offset),
      el("span", { className: "muted" }, range),
      button(t("paging.older"), PAGE, found <= PAGE),
    );
  }
}
