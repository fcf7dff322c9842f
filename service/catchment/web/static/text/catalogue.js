// Wording from the service's catalogue.

/** The language that the page was served in. Every request to the service names it. */
export const language = document.documentElement.lang.slice(0, 2);

/** @type {Record<string, string>} */
const words = await (await fetch(new URL(`../words.json?language=${language}`, import.meta.url))).json();

/**
 * The wording for `key`, filled in. With a count of 1, `key.one` is used where it exists.
 * @param {string} key
 * @param {Record<string, string | number>} values
 */
export function t(key, values = {}) {
  if (!(key in words)) console.error(`The catalogue has no page.${key}`);
  const wording = (values.count === 1 && words[`${key}.one`]) || words[key] || key;
  return wording.replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
}
