// Wires the pane's buttons, which are those of the xlwings add-in's ribbon.

import { onKeyNeeded, request } from "../api/client.js";
import { askForKey } from "../shell/access-key.js";
import { mustWait, perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { byId, fill, selectAll } from "../ui/dom.js";
import { send } from "./dispatch.js";
import * as excel from "./excel.js";
import { keepCopy } from "./keeping.js";
import { keepInService, useKeptPlan } from "./kept-plans.js";
import { settleLanguage, switchLanguage } from "./language.js";
import { earlierMap, followSelection } from "./map.js";
import { openNew, say, sheetLinks } from "./outcome.js";
import { handOutLink, mergeReturned, withdrawLinks } from "./phone.js";
import { selectedName, selectedRows } from "./reading.js";
import { resultSheet, runOf, TITLES } from "./result-sheets.js";
import { chooseShops, makePractical, solve } from "./solving.js";

/** @param {string} query @param {string} name */
const template = (query, name) => async () => openNew(await request(`template?${query}`), name);

/** @type {Record<string, () => unknown>} */
const tasks = {
  ...Object.fromEntries(
    ["validate", "calendar", "evaluate", "advise", "compare", "bounds"].map((operation) => [
      operation,
      () => send({ operation }),
    ]),
  ),
  adopt: () => send({ operation: "adopt", withPlan: true }),
  solve: () => solve(),
  town: async () => solve({ rows: await selectedRows() }),
  practical: makePractical,
  file: () => send({ operation: "solve", asFile: true }),
  form: async () => send({ operation: "survey/form", parameters: { rows: await selectedRows() }, asFile: true }),
  invite: handOutLink,
  returned: mergeReturned,
  withdraw: withdrawLinks,
  handover: () => send({ operation: "handover", withPlan: true, asFile: true }),
  scenario: async () => send({ operation: "scenario", parameters: { scenario: await selectedName() }, asFile: true }),
  store: keepInService,
  stored: useKeptPlan,
  keep: async () => say(t("pane.kept"), { below: sheetLinks(await keepCopy()) }),
  template: template("", t("file.template")),
  example: template("example=true", t("file.example")),
  scans: template("kind=scans", t("pane.scans.file")),
};

/** A form's files go beside the open workbook, and its other fields as parameters. @param {HTMLFormElement} form */
function sendForm(form) {
  const entries = [...new FormData(form)];
  const files = /** @type {[string, File][]} */ (entries.filter(([, value]) => value instanceof File));
  const { book = null, ...parameters } = Object.fromEntries(
    entries.flatMap(([name, value]) => (value instanceof File ? [] : [[name, value]])),
  );
  form.closest("dialog")?.close();
  form.reset();
  return perform(() =>
    send({
      operation: form.dataset.operation ?? "",
      parameters,
      book,
      files,
      withPlan: book === "after",
      asFile: true,
    }),
  );
}

function wireButtons() {
  for (const button of selectAll("[data-action]", HTMLElement)) {
    const { action = "" } = button.dataset;
    button.onclick = () => {
      if (!(action in tasks)) return byId(action, HTMLDialogElement).showModal();
      scrollTo(0, 0);
      perform(tasks[action]);
    };
  }
  for (const form of selectAll("[data-operation]", HTMLFormElement)) {
    form.onsubmit = (event) => {
      event.preventDefault();
      sendForm(form);
    };
  }
  byId("choose-form").onsubmit = chooseShops;
  byId("language").onclick = () => mustWait() || switchLanguage();
}

async function offerEarlierMap() {
  const show = earlierMap(runOf(resultSheet(await excel.outline(), TITLES.assignments)));
  if (show) Object.assign(byId("earlier"), { hidden: false, onclick: () => perform(show) });
}

const excelLanguage = await excel.connect((waiting) => (byId("editing").hidden = !waiting));
if (excelLanguage === null) fill(byId("starting"), t("pane.no_excel"));
else if (settleLanguage(excelLanguage)) {
  onKeyNeeded(askForKey);
  wireButtons();
  byId("older").hidden = excel.has("1.13");
  byId("starting").hidden = true;
  byId("pane").hidden = false;
  await excel.onSelection(followSelection);
  await offerEarlierMap();
}
