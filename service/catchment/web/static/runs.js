// The list of past runs.

import { perform } from "./activity.js";
import { deleteJob, listJobs } from "./api.js";
import { byId, el, fill, link, paragraph, table } from "./dom.js";
import { moment, t } from "./words.js";

const outcome = (job) => t(job.state === "done" && job.status ? `status.${job.status}` : `job.${job.state}`);

export async function showRuns(open) {
  const jobs = await listJobs();
  const choose = (job) => () => {
    byId("runs").close();
    perform(() => open(job));
  };
  const remove = (job) => () =>
    confirm(t("delete.sure", { name: job.name || t("unnamed") })) &&
    perform(async () => {
      await deleteJob(job);
      await showRuns(open);
      byId("runs").querySelector("button").focus();
    });
  const columns = [
    ["workbook", (job) => link(job.name || t("unnamed"), choose(job))],
    ["task", (job) => t(`operation.${job.operation}`)],
    ["started", (job) => moment(job.created_at)],
    ["outcome", outcome],
    ["kept", (job) => (job.expires_at ? moment(job.expires_at) : "")],
    ["delete", (job) => el("button", { className: "quiet", onclick: remove(job) }, t("column.delete")), "figure"],
  ];
  fill(byId("runs-body"), jobs.length ? table(jobs, columns) : paragraph(t("runs.none")));
  if (!byId("runs").open) byId("runs").showModal();
}
