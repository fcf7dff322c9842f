// Handing the plan on screen over: a printed page for each shop, and the postcode ranges.

/** @import { Job } from "../api/types.js" */
/** @import { Plan } from "../map/plan.js" */
import { resultFile, resultJson, submit } from "../api/jobs.js";
import { finished, perform, tell } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { today } from "../text/days.js";
import { moment } from "../text/format.js";
import { byId, el, fill, paragraph, saveFile, selectAll } from "../ui/dom.js";
import { notices } from "../ui/lists.js";
import { likelyInUse, markInUse, plansBefore, recallPlansBefore } from "./earlier-plans.js";

const ENDINGS = { xlsx: "xlsx", ranges: "csv" };
const SHOP = "shop:";

const form = byId("handover-form", HTMLFormElement);
const day = byId("handover-day", HTMLInputElement);
const shops = byId("handover-shops", HTMLSelectElement);
const before = byId("handover-before", HTMLSelectElement);
const paper = byId("shop-pages");
const pageStyle = new CSSStyleSheet();
document.adoptedStyleSheets.push(pageStyle);

/** @type {{ plan: Plan, workbook: () => Promise<Blob>, jobs: Map<string, Job> }} */
let current;

const chosenEarlier = () => plansBefore(current.plan).at(before.selectedIndex);

function offerEarlier() {
  const plans = plansBefore(current.plan);
  let number = 0;
  const names = plans.map(({ plan, view }) =>
    view === "current"
      ? t("handover.before.first")
      : t("handover.before.step", { number: ++number, made: moment(plan.job.created_at) }),
  );
  before.replaceChildren(...names.map((name) => new Option(name)));
  before.selectedIndex = likelyInUse(plans);
  byId("handover-earlier").hidden = !plans.length;
}

function offerShops() {
  const { plan } = current;
  const { plan: earlier, view } = chosenEarlier() ?? { plan, view: /** @type {const} */ ("current") };
  const had = new Map(
    earlier.rows.postcode.map((code, row) => [code + earlier.rows.flow[row], earlier.shopOf(row, view)]),
  );
  /** @param {number} row */
  const was = (row) => had.get(plan.rows.postcode[row] + plan.rows.flow[row])?.retailer_id;
  /** @param {number} row */
  const is = (row) => plan.shopOf(row, "new")?.retailer_id;
  const told = new Set(plan.rows.postcode.flatMap((_, row) => [was(row), is(row)]));
  const named = plan.shops.filter((shop) => told.has(shop.retailer_id)).sort((a, b) => a.label.localeCompare(b.label));
  const changes = plan.rows.postcode.some((_, row) => was(row) && was(row) !== is(row));
  fill(
    shops,
    new Option(t("handover.all"), "all"),
    changes && new Option(t("handover.changing"), "changing"),
    named.map((shop) => new Option(shop.label, SHOP + shop.retailer_id)),
  );
}

/** @param {Plan} plan @param {() => Promise<Blob>} workbook with that plan on its Assignments sheet */
export async function openHandover(plan, workbook) {
  if (current?.plan !== plan) {
    byId("handover-expired").hidden = await recallPlansBefore(plan);
    current = { plan, workbook, jobs: new Map() };
    day.value = plan.data.plan_date ?? today();
    offerEarlier();
    offerShops();
    fill(byId("handover-warnings"));
  }
  byId("handover", HTMLDialogElement).showModal();
}

/** The hand-over for the chosen day. The first time, it is null if there are warnings to read. */
async function handedOver() {
  const { plan, workbook, jobs } = current;
  const choice = `${day.value} ${before.selectedIndex}`;
  const known = jobs.get(choice);
  if (known) return known;
  const earlier = chosenEarlier();
  const source = { name: plan.job.name, body: new FormData() };
  source.body.append("file", await workbook(), source.name);
  if (earlier) source.body.append("before", await earlier.workbook(), source.name);
  const job = await finished(await submit("handover", source, { ...plan.job.parameters, plan_date: day.value }));
  const { warnings } = await resultJson(job, "json");
  jobs.set(choice, job);
  const box = warnings.length > 0 && [paragraph(t("handover.warned")), ...notices(warnings)];
  fill(byId("handover-warnings"), box && el("div", { className: "doubts" }, box));
  return box ? null : job;
}

/** @param {HTMLElement} page */
const isChosen = ({ dataset }) =>
  shops.value === "all" || (shops.value === "changing" ? "changes" in dataset : shops.value === SHOP + dataset.shop);

/**
 * The service has escaped every name. Its style sheet is taken apart from it, since the page allows none inline.
 * @param {string} html
 */
function print(html) {
  const [, style, body] = html.match(/<style>(.*?)<\/style>.*?<body>(.*)<\/body>/s) ?? [];
  pageStyle.replaceSync(style);
  paper.innerHTML = body;
  for (const page of selectAll("#shop-pages article", HTMLElement)) if (!isChosen(page)) page.remove();
  window.print();
}

/** @param {string} format */
async function deliver(format) {
  const job = await handedOver();
  if (!job) return;
  tell(t("writing"));
  const file = await resultFile(job, format);
  markInUse(current.plan);
  const name = t("handover.file", { name: job.name.replace(/\.\w{3,4}$/, "") || "catchment", day: day.value });
  if (format === "xlsx" || format === "ranges") saveFile(file, `${name}.${ENDINGS[format]}`);
  else print(await file.text());
}

form.onsubmit = async (event) => {
  event.preventDefault();
  form.ariaBusy = "true";
  await perform(() => deliver(/** @type {HTMLButtonElement} */ (event.submitter).value));
  form.ariaBusy = null;
};
before.onchange = offerShops;
byId("handover").addEventListener("close", () => fill(paper));
