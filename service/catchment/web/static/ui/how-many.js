// The question of how many optional shops to use or to leave out, as in templates/how_many.html.

import { byId, fill, select } from "./dom.js";

/** @param {string} way */
const radio = (way) => select(`[name=how-many][value=${way}]`, HTMLInputElement);

/** `way` is `steps`, `use` or `lose`. `count` is NaN where no whole number was typed. */
export function howMany() {
  const way = select("[name=how-many]:checked", HTMLInputElement).value;
  const typed = way === "steps" ? "" : byId(`count-${way}`, HTMLInputElement).value.trim();
  return { way, count: /^\d+$/.test(typed) ? Number(typed) : Number.NaN };
}

/** @param {number} count */
export function suggestCount(count) {
  radio("use").checked = true;
  byId("count-use", HTMLInputElement).value = `${count}`;
}

/** Without words, it clears the last ones. @param {string} [words] */
export const showFault = (words) => fill(byId("choose-fault"), words);

for (const way of ["use", "lose"])
  byId(`count-${way}`).oninput = () => {
    radio(way).checked = true;
    showFault();
  };
