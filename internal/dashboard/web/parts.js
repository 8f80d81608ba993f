// The small pieces that every view is made of.
import { h, patch } from "./dom.js";
import { capital } from "./format.js";
import { concernsView } from "./poll.js";

/** @import { Child } from "./dom.js" */
/** @import { Tone } from "./format.js" */

/**
 * @param {string} text
 * @param {Tone} tone
 */
export const badge = (text, tone) => h("span", { class: `badge ${tone}` }, text);

export const absent = () => h("span", { class: "dim" }, "–");

/**
 * An identity or a number.
 * @param {string | number | undefined} text
 */
export const code = (text) => (text === undefined || text === "" ? absent() : h("span", { class: "mono" }, text));

/**
 * Someone's own text, kept from turning the direction of its neighbours.
 * @param {string | undefined} text
 */
export const words = (text) => h("bdi", { class: "words" }, text);

/**
 * @param {string} title
 * @param {Child[]} advice
 */
export const empty = (title, ...advice) => h("div", { class: "empty" }, h("strong", {}, title), h("p", {}, ...advice));

/**
 * Returns the call that puts a refusal in an element.
 * @param {Element} element
 * @returns {(refusal: import("./api.js").Refusal) => void}
 */
export const refusalIn = (element) => (refusal) => {
  if (concernsView(refusal)) patch(element, empty("Not available", `${capital(refusal.message)}.`));
};

/**
 * @param {Child} title
 * @param {Child} tools
 * @param {Child[]} body
 */
export const panel = (title, tools, ...body) =>
  h("section", { class: "panel" }, h("header", {}, h("h2", {}, title), h("div", { class: "tools" }, tools)), ...body);

/** @param {[string, Child][]} pairs */
export const facts = (pairs) => h("dl", { class: "facts" }, pairs.flatMap(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));

/**
 * @param {string} label
 * @param {() => unknown} act
 * @param {"primary" | "danger" | "quiet" | ""} kind
 */
export const button = (label, act, kind = "") =>
  h("button", { type: "button", class: kind, "data-key": label, onclick: (event) => (event.stopPropagation(), void act()) }, label);

/**
 * A box that is reached by "/", and tells its text once typing pauses.
 * @param {string} label
 * @param {string} value
 * @param {(text: string) => void} search
 */
export function searchBox(label, value, search) {
  let timer = 0;
  const box = h("input", { type: "search", placeholder: label, "aria-label": label, value, spellcheck: "false", autocomplete: "off" });
  box.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => box.isConnected && search(box.value.trim()), 150);
  };
  return box;
}

/**
 * What is shown beside a list for its chosen item. Escape closes it.
 * @param {Child} title
 * @param {() => void} close
 * @param {Child[]} body
 */
export const detail = (title, close, ...body) => panel(title, button("Close", close, "quiet"), h("div", { class: "scroll" }, ...body));
