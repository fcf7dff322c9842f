// The pane follows Excel's language until the user switches. A cookie would not do: on the web the pane is a frame.

import { language, t } from "../text/catalogue.js";

const CHOSEN = "catchment-pane-language";

/** @param {string} wanted */
function load(wanted) {
  const address = new URL(location.href);
  address.searchParams.set("language", wanted);
  location.replace(address);
}

function chosen() {
  try {
    return localStorage.getItem(CHOSEN);
  } catch {
    return null;
  }
}

/** Whether the pane is in the right language. If not, it is loaded again. @param {string} excelLanguage */
export function settleLanguage(excelLanguage) {
  if (new URLSearchParams(location.search).has("language")) return true;
  const own = excelLanguage.slice(0, 2).toLowerCase();
  const wanted = chosen() ?? ([language, t("switch.to")].includes(own) ? own : "en");
  if (wanted !== language) load(wanted);
  return wanted === language;
}

export function switchLanguage() {
  try {
    localStorage.setItem(CHOSEN, t("switch.to"));
  } finally {
    load(t("switch.to"));
  }
}
