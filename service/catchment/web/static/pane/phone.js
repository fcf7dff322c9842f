// Surveys on a phone: links for the selected shops, and merging what has come back.

/** @import { Visit } from "../api/survey-types.js" */
import { Refusal } from "../api/client.js";
import { resultJson } from "../api/jobs.js";
import { asForm, isSameShop, makeLink, markMerged, openLinks, returnedSurveys, withdraw } from "../api/surveys.js";
import { invitation } from "../survey/invitation.js";
import { t } from "../text/catalogue.js";
import { runJob, send } from "./dispatch.js";
import { agrees, say } from "./outcome.js";
import { selectedRows } from "./reading.js";

const LINK_DAYS = 14;

/** @param {Record<string, string>} parameters @returns {Promise<{ name: string, shops: Visit[] }>} */
async function shopsIn(parameters) {
  const { job } = await runJob({ operation: "survey/form", parameters }, "json");
  return { name: job.name, shops: (await resultJson(job, "json")).visits };
}

export async function handOutLink() {
  const { name, shops } = await shopsIn({ rows: await selectedRows() });
  say(t("survey.link"), { below: invitation(await makeLink(name, shops, LINK_DAYS)) });
}

export async function withdrawLinks() {
  const { shops } = await shopsIn({ rows: await selectedRows() });
  const links = (await openLinks()).filter(({ visits }) =>
    visits.some((visit) => shops.some((shop) => isSameShop(visit, shop))),
  );
  if (!links.length) throw new Refusal(t("pane.no_links"));
  const other = links.find((link) => !link.may_change);
  if (other) throw new Refusal(t(other.owner ? "pane.others_link" : "pane.team_link", { owner: other.owner ?? "" }));
  if (!(await agrees(t("pane.withdraw"), t("pane.withdraw.sure", { count: links.length })))) return;
  for (const link of links) await withdraw(link);
  say(t("pane.withdrawn", { count: links.length }));
}

/** Those that were merged before go along: the merge takes one again if the workbook lacks it. */
export async function mergeReturned() {
  const form = asForm(await returnedSurveys());
  const job = await send({ operation: "survey/merge", files: [["forms", form]], asFile: true, whole: true });
  await markMerged((await resultJson(job, "json")).summary.phone_surveys ?? []);
}
