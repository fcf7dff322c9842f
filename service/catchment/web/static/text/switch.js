// The switch between the languages. The choice is kept in this browser.

import { t } from "./catalogue.js";

const YEAR_S = 365 * 86400;

/** Loads the page again in the other language. Its address holds the run on screen, so that comes back too. */
export function switchLanguage() {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS, which a team's service may lack
  document.cookie = `catchment-language=${t("switch.to")}; max-age=${YEAR_S}; samesite=lax`;
  const address = new URL(location.href);
  if (!address.searchParams.has("language")) return location.reload();
  address.searchParams.set("language", t("switch.to"));
  location.replace(address);
}
