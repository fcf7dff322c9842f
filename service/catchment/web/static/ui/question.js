// Which column is which: the columns of the user's lists with their first values, and a choice for each.

/** @import { Question } from "../api/types.js" */
import { t } from "../text/catalogue.js";
import { el, link, paragraph } from "./dom.js";

/** @typedef {{ list: string, header: string, means: string }} Answer */

/** @param {NonNullable<Question["choices"]>} choices @param {string} label @param {string | null} means */
function chooser(choices, label, means) {
  const groups = [...new Set(choices.map(({ group }) => group))].flatMap((group) => {
    const own = choices.filter((choice) => choice.group === group);
    const options = own.map((choice) => el("option", { value: choice.means }, choice.label));
    return group ? [el("optgroup", { label: group }, options)] : /** @type {HTMLElement[]} */ (options);
  });
  const select = el("select", { ariaLabel: label }, groups);
  select.value = means ?? choices[0].means;
  return select;
}

/**
 * The elements that ask, and a function that gives the rows of the table `which_column` as they stand.
 * @param {Question} question
 */
export function whichColumn({ lists = [], choices = [] }) {
  /** @type {(() => Answer)[]} */
  const answers = [];
  const headers = [t("question.column"), t("question.values"), t("question.means")];
  const parts = lists.flatMap(({ name, columns }) => {
    const selects = columns.map(({ header, means }) => chooser(choices, `${name}: ${header}`, means));
    const rows = columns.map(({ header, first_values: values }, at) => {
      answers.push(() => ({ list: name, header, means: selects[at].value }));
      const cells = [el("td", { className: "muted" }, values.join(" · ")), el("td", {}, selects[at])];
      return el("tr", {}, el("td", {}, header), cells);
    });
    const leaveOut = () => {
      for (const select of selects) select.selectedIndex = 0;
    };
    const titles = headers.map((header) => el("th", { scope: "col" }, header));
    return [
      el("div", { className: "heading" }, el("h3", {}, name), lists.length > 2 && link(t("question.skip"), leaveOut)),
      el("table", {}, el("thead", {}, el("tr", {}, titles)), el("tbody", {}, rows)),
    ];
  });
  return {
    content: parts.length ? [paragraph(t("question.help")), ...parts] : [],
    answers: () => answers.map((answer) => answer()),
  };
}
