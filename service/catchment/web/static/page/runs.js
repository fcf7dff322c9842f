// The list of past runs. With a personal key it opens on one's own.

/** @import { Job } from "../api/types.js" */
/** @import { Column } from "../ui/lists.js" */
import { caller, deleteJob, listJobs } from "../api/jobs.js";
import { perform, showProblem } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { moment } from "../text/format.js";
import { byId, el, link, paragraph, select } from "../ui/dom.js";
import { table } from "../ui/lists.js";
import { PagedList } from "../ui/paged-list.js";

const dialog = byId("runs", HTMLDialogElement);
const filters = byId("runs-filters", HTMLFormElement);
const whose = byId("runs-whose", HTMLFieldSetElement);
const list = new PagedList(filters, byId("runs-body"), listJobs, draw, showProblem);

/** @type {(job: Job) => unknown} */
let open = () => {};

/** @param {Job} job */
const outcome = (job) => t(job.state === "done" && job.status ? `status.${job.status}` : `job.${job.state}`);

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
    await list.show();
    select("#runs button").focus();
  });

/** @param {Job[]} jobs */
function draw(jobs) {
  const chosen = new FormData(filters);
  const mine = chosen.get("owner") === "me";
  if (!jobs.length) return paragraph(t(chosen.get("search") ? "runs.no_match" : mine ? "runs.none_mine" : "runs.none"));
  /** @type {Column<Job>[]} */
  const owners = !mine && jobs.some((job) => job.owner) ? [["column.by", (job) => job.owner]] : [];
  return table(jobs, [
    ["column.workbook", (job) => link(job.name || t("unnamed"), choose(job))],
    ["column.task", (job) => t(`operation.${job.operation}`)],
    ...owners,
    ["column.started", (job) => moment(job.created_at)],
    ["column.outcome", outcome],
    ["column.kept", (job) => (job.expires_at ? moment(job.expires_at) : "")],
    [
      "column.delete",
      (job) => job.may_change && el("button", { className: "quiet", onclick: remove(job) }, t("column.delete")),
      "figure",
    ],
  ]);
}

/** @param {typeof open} opener */
export async function showRuns(opener) {
  open = opener;
  filters.reset();
  whose.hidden = whose.disabled = (await caller()).key === "none";
  await list.show(0);
  dialog.showModal();
}
