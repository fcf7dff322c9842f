// The offer to get the postcode list, where a task failed for want of it.

/** @import { Notice, Source } from "../api/types.js" */
import { resultJson, submit } from "../api/jobs.js";
import { t } from "../text/catalogue.js";
import { whole } from "../text/format.js";
import { byId, fill, paragraph } from "../ui/dom.js";
import { notices } from "../ui/lists.js";
import { finished, onProblem, perform, tell } from "./activity.js";

const MISSING = ["no_postcode_list", "postcode_list_damaged", "no_town_names"];
/** @param {Notice[]} errors */
export const needsList = (errors) => errors.some(({ code }) => MISSING.includes(code));
const [offer, chooser] = [byId("postcode-list"), byId("postcode-file", HTMLInputElement)];

/** The task that goes on once the list is there. @type {() => unknown} */
let waiting = () => {};
let getting = false;

/** @param {string} operation @param {Source} source */
const getList = (operation, source) =>
  perform(async () => {
    getting = true;
    tell(t("sending"));
    const job = await finished(await submit(operation, source));
    /** @type {{ total: number, credit: string | null, warnings: Notice[] }} */
    const { total, credit, warnings } = await resultJson(job, "json");
    getting = false;
    const stored = `${t("postcode_list.stored", { count: whole(total) })} ${credit ?? ""}`;
    fill(byId("postcode-note-text"), paragraph(stored), warnings.length > 0 && notices(warnings));
    byId("postcode-note").hidden = false;
    await waiting();
  });

onProblem((errors, task, isPast) => {
  const missing = !isPast && needsList(errors);
  offer.hidden = !(missing || getting);
  const [title, detail] = [byId("problems-title"), byId("problems-detail")];
  if (missing) {
    waiting = task;
    fill(title, t("postcode_list"));
    fill(detail, t("postcode_list.help"));
    fill(byId("problems-list"), notices(errors.filter(({ code }) => !MISSING.includes(code))));
  } else if (getting) fill(title, t("failed"));
  getting = false;
});

byId("postcode-fetch").onclick = () => getList("postcodes/fetch", { name: "", body: new Blob() });
byId("postcode-upload").onclick = () => chooser.click();
byId("postcode-note-close").onclick = () => (byId("postcode-note").hidden = true);
chooser.onchange = () => {
  const [file] = chooser.files ?? [];
  chooser.value = "";
  if (file) getList("postcodes/import", { name: file.name, body: file });
};
