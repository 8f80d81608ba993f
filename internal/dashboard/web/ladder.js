import { h } from "./dom.js";
import { fineClock, story, toneOf } from "./format.js";
import { words } from "./parts.js";

// The blank lane makes room for the long names of air messages.
const lanes = ["MS", "", "BSC", "MSC", "VLR", "HLR", "EIR", "MC"];

/** @param {string} node The radio has the controller's lane. */
const laneOf = (node) => lanes.indexOf(lanes.includes(node) ? node : "BSC");

export const ladderHead = () =>
  h(
    "div",
    { class: "rung head" },
    h("span", {}, "Time"),
    h("span", { class: "who" }, "MIN"),
    h("div", { class: "lanes" }, lanes.map((node) => h("b", {}, node === "MS" ? "Handset" : node))),
    h("span", { class: "text" }),
  );

/** @param {API.Event} event */
function arrow({ node, message, text }) {
  const from = laneOf(node);
  if (!message) return h("div", { class: "dot", style: `--from:${from}` });
  const to = laneOf(message.to);
  const name = message.name === "Order" ? text.replace(/^Order: | \(.*/g, "").replace(/^(Base|Mobile) Station /, "") : message.name;
  return h(
    "div",
    { class: `arrow ${to < from ? "back" : ""} ${message.protocol === "ansi41" ? "core" : ""}`, style: `--from:${Math.min(from, to)};--span:${Math.abs(to - from)}` },
    h("span", {}, name),
  );
}

/**
 * @param {API.Event} event
 * @param {() => void} choose
 */
export const rung = (event, choose) =>
  h(
    "div",
    { class: `rung ${toneOf(event)} ${event.message ? "" : "note"}`, role: "button", "data-row": true, "data-key": event.seq, onclick: choose },
    h("span", { class: "mono dim" }, fineClock(event.time_chips)),
    h("span", { class: "mono who" }, event.imsi_s ?? event.esn),
    h("div", { class: "lanes", title: event.message ? `${event.node} to ${event.message.to}` : event.node }, arrow(event)),
    h("span", { class: "text", title: story(event) }, words(story(event))),
  );
