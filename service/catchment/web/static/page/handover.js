// Handing the plan on screen over: a printed page for each shop, and the postcode ranges.

/** @import { Job } from "../api/types.js" */
/** @import { Plan } from "../map/plan.js" */
import { resultFile, resultJson, submit } from "../api/jobs.js";
import { finished, perform, tell } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { today } from "../text/days.js";
import { byId, el, fill, paragraph, saveFile, selectAll } from "../ui/dom.js";
import { notices } from "../ui/lists.js";

const ENDINGS = { xlsx: "xlsx", ranges: "csv" };
const SHOP = "shop:";

const form = byId("handover-form", HTMLFormElement);
const day = byId("handover-day", HTMLInputElement);
const shops = byId("handover-shops", HTMLSelectElement);
const paper = byId("shop-pages");
const pageStyle = new CSSStyleSheet();
document.adoptedStyleSheets.push(pageStyle);

/** @type {{ plan: Plan, workbook: () => Promise<Blob>, jobs: Map<string, Job> }} */
let current;

/** @param {Plan} plan @param {() => Promise<Blob>} workbook with that plan on its Assignments sheet */
export function openHandover(plan, workbook) {
  if (current?.plan !== plan) {
    current = { plan, workbook, jobs: new Map() };
    day.value = plan.data.plan_date ?? today();
    const told = new Set([...plan.rows.new, ...plan.rows.current]);
    const named = plan.shops.filter((_, row) => told.has(row)).sort((a, b) => a.label.localeCompare(b.label));
    fill(
      shops,
      new Option(t("handover.all"), "all"),
      plan.moved.length > 0 && new Option(t("handover.changing"), "changing"),
      named.map((shop) => new Option(shop.label, SHOP + shop.retailer_id)),
    );
    fill(byId("handover-warnings"));
  }
  byId("handover", HTMLDialogElement).showModal();
}

/** The hand-over for the chosen day. The first time, it is null if there are warnings to read. */
async function handedOver() {
  const { plan, workbook, jobs } = current;
  const known = jobs.get(day.value);
  if (known) return known;
  const source = { name: plan.job.name, body: await workbook() };
  const job = await finished(await submit("handover", source, { ...plan.job.parameters, plan_date: day.value }));
  const { warnings } = await resultJson(job, "json");
  jobs.set(day.value, job);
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
byId("handover").addEventListener("close", () => fill(paper));
