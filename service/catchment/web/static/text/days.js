// Days as the service writes them, such as 2031-07-07, and as people read them.

import { t } from "./catalogue.js";

const DAY_MS = 86_400_000;

/** On this computer's calendar. */
export function today() {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}

/** @param {string} day */
export const dayNumber = (day) => Date.parse(day) / DAY_MS;

/** @param {string} day */
export const dayText = (day) =>
  new Date(day).toLocaleDateString(t("language"), { dateStyle: "medium", timeZone: "UTC" });

/** At least one of the two is given. @param {string | null} first @param {string | null} last */
export function daysText(first, last) {
  if (!first) return t("days.until", { last: dayText(last ?? "") });
  if (!last) return t("days.from", { first: dayText(first) });
  return first === last ? dayText(first) : t("days.range", { first: dayText(first), last: dayText(last) });
}
