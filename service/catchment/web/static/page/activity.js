export * from "../shell/activity.js";
