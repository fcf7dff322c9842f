// Wording from the service's catalogue, and figures as people read them.

const words = await (await fetch(new URL("words.json", import.meta.url))).json();

/** The wording for `key`, filled in. With a count of 1, `key.one` is used where it exists. */
export function t(key, values = {}) {
  const wording = (values.count === 1 && words[`${key}.one`]) || words[key] || key;
  return wording.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

const shown = (format) => (value) => (value == null ? "–" : format(value));

/** Rounded, and never "-0". */
export const fixed = (value, decimals) => (Number(value.toFixed(decimals)) || 0).toFixed(decimals);
export const whole = shown((value) => fixed(value, 0));
export const metres = shown((value) => `${fixed(value, 0)}\u00a0m`);
export const fineMetres = shown((value) => `${fixed(value, 1)}\u00a0m`);
export const change = shown((value) => `${value >= 0.05 ? "+" : ""}${fineMetres(value)}`);
export const cubic = shown((value) => `${fixed(value, 2)}\u00a0m³`);
export const percent = shown((value) => `${fixed(value, 0)}%`);
export const share = shown((value) => percent(100 * value));
export const moment = (iso) => new Date(iso).toLocaleString(t("language"), { dateStyle: "medium", timeStyle: "short" });
