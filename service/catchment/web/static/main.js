// Wires the buttons to the service. The address holds the run on screen, so a reload or a link finds it again.

import { finished, perform, tell } from "./activity.js";
import { getJob, Refusal, request, resultFile, resultJson, submit } from "./api.js";
import { byId, saveFile } from "./dom.js";
import { applyEdits, hasEdits } from "./edits.js";
import { Plan } from "./plan.js";
import { showPlan, showScreen } from "./result.js";
import { showRuns } from "./runs.js";
import { showStudy } from "./studies.js";
import { t } from "./words.js";

const PLANS = ["solve", "evaluate", "advise"];
const STAY_ON_PLAN = ["advise", "compare", "bounds"];

/** The job whose plan is on screen, and what was sent for it. A past run's input is in its result workbook. */
let shown = null;

const keepEdits = () => hasEdits() && !confirm(t("edits.drop"));

async function download(job) {
  tell(t("writing"));
  const stem = job.name.replace(/\.(xls[xmb]?|ods|zip|json|csv)$/i, "") || "catchment";
  saveFile(await resultFile(job, "xlsx"), `${stem} - ${t(`operation.${job.operation}`)}.xlsx`);
}

async function openPlan(job, body, tab) {
  const plan = new Plan(job, await resultJson(job, "map"));
  shown = { job, body };
  showPlan(plan, tab);
}

async function openStudy(job) {
  showStudy(job, await resultJson(job, "json"), () => perform(() => download(job)));
}

/** Follows a job and shows its result. Advice that was asked for a plan on screen leaves that plan there. */
async function open(started, { body = null, tab, aside = false } = {}) {
  const isPlan = PLANS.includes(started.operation) && !aside;
  if (isPlan && location.hash !== `#${started.id}`) history.pushState(null, "", `#${started.id}`);
  try {
    const job = await finished(started);
    if (isPlan) await openPlan(job, body, tab);
    if (!isPlan || job.operation === "advise") await openStudy(job);
  } catch (error) {
    if (started.state === "failed" || error.errors?.length) history.replaceState(null, "", `#${shown?.job.id ?? ""}`);
    throw error;
  }
}

async function run(operation, source, options) {
  tell(t("sending"));
  await open(await submit(operation, source), { body: source.body, ...options });
}

async function solveFiles(files) {
  if (files.length > 1) throw new Refusal(t("one_file"));
  if (keepEdits()) return;
  const content = await files[0].arrayBuffer().catch(() => Promise.reject(new Refusal(t("unreadable"))));
  await run("solve", { name: files[0].name, body: new Blob([content]) });
}

async function rerun() {
  const region = await resultJson(shown.job, "adopted");
  if (!applyEdits(region)) return;
  const body = new Blob([JSON.stringify(region)], { type: "application/json" });
  await run("solve", { name: shown.job.name, body }, { tab: "moves" });
}

/** Edits that wait are in no result yet, so anything that would pass over them asks first. */
const withoutEdits = (task) => async () => (!hasEdits() || confirm(t("edits.waiting"))) && task();

const study = (operation) =>
  withoutEdits(async () => {
    shown.body ??= await resultFile(shown.job, "xlsx");
    await run(operation, { name: shown.job.name, body: shown.body }, { aside: STAY_ON_PLAN.includes(operation) });
  });

/** Sends a form's files as they are, and its other fields as parameters. */
async function prepare(form) {
  const [body, parameters] = [new FormData(), {}];
  for (const [name, value] of new FormData(form)) {
    if (typeof value === "string") parameters[name] = value;
    else if (value.name) body.append(name, value);
  }
  form.closest("dialog").close();
  tell(t("sending"));
  await open(
    await submit(form.dataset.operation, { name: (body.get("region") ?? body.get("file")).name, body }, parameters),
  );
}

async function followAddress() {
  const id = location.hash.slice(1);
  if (!/^\w+$/.test(id)) showScreen("start");
  else if (id === shown?.job.id) showScreen("result");
  else await perform(async () => keepEdits() || open(await getJob(id)));
}

const tasks = {
  example: async () =>
    keepEdits() || run("solve", { name: t("file.example"), body: await request("template?example=true") }),
  template: async () => saveFile(await request("template"), t("file.template")),
  scans: async () => saveFile(await request("template?kind=scans&example=true"), t("file.scans")),
  download: withoutEdits(() => download(shown.job)),
  runs: () => showRuns((job) => (PLANS.includes(job.operation) && keepEdits()) || open(job)),
  rerun,
  ...Object.fromEntries(["solve", "evaluate", ...STAY_ON_PLAN].map((operation) => [operation, study(operation)])),
};

for (const button of document.querySelectorAll("[data-action]")) {
  const { action } = button.dataset;
  if (action === "choose") button.onclick = () => byId("file").click();
  else button.onclick = () => (action in tasks ? perform(tasks[action]) : byId(action).showModal());
}
for (const form of document.querySelectorAll("[data-operation]")) {
  form.onsubmit = (event) => {
    event.preventDefault();
    perform(() => prepare(form));
  };
}
byId("file").onchange = ({ target }) => {
  const files = [...target.files];
  target.value = "";
  if (files.length) perform(() => solveFiles(files));
};

const isFileDrop = (event) => event.dataTransfer.types.includes("Files") && event.target.type !== "file";
document.ondragover =
  document.ondragleave =
  document.ondrop =
    (event) => {
      if (!isFileDrop(event)) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", event.type === "dragover");
      const files = [...event.dataTransfer.files];
      if (event.type === "drop" && files.length) perform(() => solveFiles(files));
    };
window.onbeforeunload = (event) => {
  if (hasEdits()) event.preventDefault();
};
window.onhashchange = followAddress;
followAddress();
