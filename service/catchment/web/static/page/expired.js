// A run that the service no longer keeps is made again, from the file that the page still holds.

/** @import { Job, PostcodeEdit, Source } from "../api/types.js" */
import { Refusal } from "../api/client.js";
import { getJob, resultJson, submit } from "../api/jobs.js";
import { currentShops } from "../map/borders.js";
import { Plan } from "../map/plan.js";
import { finished, tell } from "../shell/activity.js";
import { t } from "../text/catalogue.js";

/** The cells that make the plan on screen the current one, where `again` differs. @param {Plan} plan @param {Plan} again */
function differences(plan, again) {
  /** @param {Plan} each */
  const shopsOf = (each) => {
    /** @type {Map<string, (string | undefined)[]>} */
    const ids = new Map();
    for (const [row, code] of each.rows.postcode.entries())
      ids.set(code, [...(ids.get(code) ?? []), each.shopOf(row, each.mainView)?.retailer_id]);
    return ids;
  };
  const other = shopsOf(again);
  return [...shopsOf(plan)].flatMap(([code, ids]) =>
    ids.every((id, flow) => id === other.get(code)?.[flow]) ? [] : [currentShops(code, ids)],
  );
}

/**
 * The plan's own job, or a new one on the same input. A search that was cut short may then end elsewhere, which
 * `postcodes` puts right.
 * @param {Plan} plan
 * @param {Source["body"] | null} body
 * @returns {Promise<{ job: Job, postcodes: PostcodeEdit[] }>}
 */
export async function keptJob(plan, body) {
  const { id, operation, name, parameters } = plan.job;
  try {
    await getJob(id);
    return { job: plan.job, postcodes: [] };
  } catch (error) {
    if (!(error instanceof Refusal) || error.status !== 404) throw error;
  }
  if (!body) throw new Refusal(t("expired"));
  tell(t("expired.again"));
  const job = await finished(await submit(operation, { name, body }, parameters));
  return { job, postcodes: differences(plan, new Plan(job, await resultJson(job, "map"))) };
}
