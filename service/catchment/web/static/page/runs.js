// The list of past runs.

/** @import { Job } from "../api/types.js" */
/** @import { Column } from "../ui/lists.js" */
import { deleteJob, listJobs } from "../api/jobs.js";
import { perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { moment } from "../text/format.js";
import { byId, el, fill, link, paragraph, select } from "../ui/dom.js";
import { table } from "../ui/lists.js";

const dialog = byId("runs", HTMLDialogElement);

/** @param {Job} job */
const outcome = (job) => t(job.state === "done" && job.status ? `status.${job.status}` : `job.${job.state}`);

/** @param {(job: Job) => unknown} open */
export async function showRuns(open) {
  const jobs = await listJobs();
  /** @param {Job} job */
  const choose = (job) => () => {
    dialog.close();
    perform(() => open(job));
  };
  /** @param {Job} job */
  const remove = (job) => () =>
    confirm(t("delete.sure", { name: job.name || t("unnamed") })) &&
    perform(async () => {
      await deleteJob(job);
      await showRuns(open);
      select("#runs button").focus();
    });
  /** @type {Column<Job>[]} */
  const columns = [
    ["column.workbook", (job) => link(job.name || t("unnamed"), choose(job))],
    ["column.task", (job) => t(`operation.${job.operation}`)],
    ["column.started", (job) => moment(job.created_at)],
    ["column.outcome", outcome],
    ["column.kept", (job) => (job.expires_at ? moment(job.expires_at) : "")],
    [
      "column.delete",
      (job) => el("button", { className: "quiet", onclick: remove(job) }, t("column.delete")),
      "figure",
    ],
  ];
  fill(byId("runs-body"), jobs.length ? table(jobs, columns) : paragraph(t("runs.none")));
  if (!dialog.open) dialog.showModal();
}
