// A bar for what each further shop gains, with a band behind the fewest that fit.

/** @import { Choice, Step } from "../api/types.js" */
import { t } from "../text/catalogue.js";
import { fixed } from "../text/format.js";

const [WIDTH, HEIGHT, TOP, BOTTOM] = [400, 160, 34, 126];
const MOST_LABELS = 13;
/** A gain that ends an overload may be this many times any other. It is then cut off, so that the others show. */
const TOWERING = 5;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} kind @param {number} middle @param {number} width @param {number} from @param {number} to */
const box = (kind, middle, width, from, to) =>
  shape("rect", { class: kind, x: middle - width / 2, width, y: Math.min(from, to), height: Math.abs(to - from) });

/** @param {number} x @param {number} y @param {string} words */
const label = (x, y, words, anchor = "middle") => shape("text", { x, y, "text-anchor": anchor }, words);

/** @param {Step[]} steps */
function highestShown(steps) {
  const usual = Math.max(0, ...steps.slice(1).map((step, at) => (steps[at].fits ? (step.gain_m ?? 0) : 0)));
  const highest = Math.max(0, ...steps.map((step) => step.gain_m ?? 0));
  return usual > 0 && TOWERING * usual < highest ? 1.5 * usual : highest;
}

/** @param {Choice} choice */
export function gainsChart({ steps, fewest_that_fit: fewest }) {
  const [pitch, every] = [WIDTH / steps.length, Math.ceil(steps.length / MOST_LABELS)];
  const marked = steps.findIndex((step) => step.open_count === fewest);
  const [low, high] = [Math.min(0, ...steps.map((step) => step.gain_m ?? 0)), highestShown(steps) || 1];
  /** @param {number} gain */
  const y = (gain) => BOTTOM - ((BOTTOM - TOP) * (Math.min(gain, high) - low)) / (high - low);
  /** @param {Step} step @param {number} at */
  const column = ({ open_count: count, gain_m: gain, fits }, at) => {
    const [x, width] = [(at + 0.5) * pitch, Math.min(0.7 * pitch, 36)];
    const isLabelled = (at - marked) % every === 0;
    return [
      count === fewest && box("fewest", x, Math.min(pitch, 56), TOP - 16, BOTTOM + 18),
      isLabelled && label(x, BOTTOM + 14, String(count)),
      gain !== null && box(fits ? "fits" : "short", x, width, y(0), y(gain)),
      gain !== null && gain > high && box("cut", x, width, TOP + 8, TOP + 11),
      gain !== null && isLabelled && label(x, y(Math.max(gain, 0)) - 4, fixed(gain, Math.abs(gain) < 10 ? 1 : 0)),
    ].flatMap((part) => part || []);
  };
  return shape(
    "svg",
    { class: "gains", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": t("choosing.chart") },
    ...steps.flatMap(column),
    box("axis", WIDTH / 2, WIDTH, y(0), y(0) + 1),
    label(0, 11, t("choosing.chart.up"), "start"),
    label(WIDTH / 2, HEIGHT - 3, t("choosing.chart.across")),
  );
}
