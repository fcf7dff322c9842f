// Figures that the service and the scripts must agree on. The service is their one source.

/** @type {{ nearly_full: number, often: number, tolerance_m3: number }} */
const constants = await (await fetch(new URL("../constants.json", import.meta.url))).json();

export const { nearly_full: NEARLY_FULL, often: OFTEN, tolerance_m3: TOLERANCE_M3 } = constants;
