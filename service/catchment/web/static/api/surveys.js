// Survey links, and the surveys that came back through them.

/** @import { Invitation, Link, PhoneSurvey, Visit } from "./survey-types.js" */
import { request, requestJson } from "./client.js";

/** @param {object} body */
const posting = (body) => ({ method: "POST", body: JSON.stringify(body) });

/** @type {(name: string, visits: Visit[], days: number) => Promise<Invitation>} */
export const makeLink = (name, visits, days) =>
  requestJson("survey/links", posting({ name, visits, days, address: new URL("../../", import.meta.url) }));

/** @returns {Promise<Link[]>} */
export const openLinks = async () => (await requestJson("survey/links")).links;

/** @param {Link} link */
export const withdraw = (link) => request(`survey/links/${link.id}`, { method: "DELETE" });

/** Those that were merged before too. @returns {Promise<PhoneSurvey[]>} */
export const returnedSurveys = async () => (await requestJson("survey/returned?state=all")).phone_surveys;

/** @param {string[]} ids */
export const markMerged = (ids) => request("survey/merged", posting({ ids }));

/** @param {PhoneSurvey} survey */
export const deleteSurvey = (survey) => request(`survey/returned/${survey.id}`, { method: "DELETE" });

/** As one of the forms of a merge. @param {PhoneSurvey[]} surveys */
export const asForm = (surveys) => new File([JSON.stringify({ phone_surveys: surveys })], "phone.json");

/** Workbooks may use the same id for different shops. The merge decides likewise. @param {Visit} a @param {Visit} b */
export const isSameShop = (a, b) =>
  a.retailer_id === b.retailer_id && (a.postcode && b.postcode ? a.postcode === b.postcode : a.name === b.name);
