import { h, patch } from "./dom.js";
import { follow } from "./feed.js";
import { capital, clock, count, fixed, span, story, toneOf } from "./format.js";
import { network } from "./network.js";
import { empty, panel, words } from "./parts.js";
import { codeDomainPanel, delayPanel, spectrumPanel } from "./scope.js";

/** @import { Tone } from "./format.js" */

/**
 * @param {string} label
 * @param {string} value
 * @param {string} unit
 * @param {string} note
 * @param {Tone} tone
 */
const gauge = (label, value, unit, note, tone = "") =>
  h("div", { class: "gauge" }, h("h2", {}, label), h("div", { class: `value ${tone}` }, value, h("small", {}, unit)), h("p", {}, note));

/**
 * @param {number} value
 * @param {number} bad
 * @param {number} low
 * @returns {Tone}
 */
const judge = (value, bad, low) => (value < bad ? "bad" : value < low ? "warn" : "good");

/** @param {API.Radio} radio */
const radioGauges = (radio) => [
  gauge("Forward", fixed(radio.forward_hz / 1e6, 3), "MHz", `Band class ${radio.band_class}, channel ${radio.channel}`),
  gauge("Reverse", fixed(radio.reverse_hz / 1e6, 3), "MHz", `${count(radio.accesses)} accesses, ${count(radio.repeats)} repeated`),
  gauge("Clock", radio.locked ? "Locked" : "Unlocked", "", `${capital(radio.clock)} reference`, radio.locked ? "good" : "bad"),
  gauge("CPU headroom", fixed(100 * radio.cpu_headroom, 0), "%", "Of the radio loop, last second", judge(radio.cpu_headroom, 0.1, 0.3)),
  gauge("Transmit margin", fixed(1000 * radio.transmit_margin_s), "ms", "The least in the last second", judge(radio.transmit_margin_s, 0, 0.001)),
];

/** @param {API.Count} fault */
const faultLine = ({ key, what, cure, count: total }) =>
  total > 0
    ? h("li", { class: "warn" }, h("span", {}, capital(what), cure && h("small", {}, capital(cure))), h("b", { class: "mono" }, count(total)))
    : h("li", { class: "dim", title: capital(what) }, capital(key.replaceAll("_", " ")), h("span", { class: "mono" }, 0));

/** @param {API.Radio} radio */
const health = (radio) => [
  h("p", {}, words(`${capital(radio.name)}: SID ${radio.sid}, NID ${radio.nid}, pilot PN ${radio.pilot_pn}, P_REV ${radio.p_rev}`)),
  h("ul", { class: "counts" }, [...radio.faults, ...radio.losses].sort((a, b) => Math.sign(b.count) - Math.sign(a.count)).map(faultLine)),
];

/** @param {AbortSignal} signal */
function newsPanel(signal) {
  const body = h("div", { class: "scroll" });
  /** @param {API.Event} event */
  const line = (event) =>
    h(
      "li",
      { "data-key": event.seq },
      h("span", { class: "mono dim" }, clock(event.time_chips)),
      event.imsi_s ? h("a", { class: "mono", href: `#messages?handset=${event.imsi_s}` }, event.imsi_s) : h("span", { class: "dim" }, event.node),
      h("span", { class: toneOf(event) }, words(story(event))),
    );
  follow(signal, "", 1000, (events) => {
    const news = events.filter((e) => e.level === "warning" || (e.level === "info" && !e.message && e.event !== "virtual_handset"));
    patch(body, news.length ? h("ul", { class: "news" }, news.slice(-40).reverse().map(line)) : empty("Nothing lately", "Registrations, denials and warnings come here."));
  });
  return panel("Lately", h("a", { href: "#messages" }, "All messages"), body);
}

/** @param {AbortSignal} signal */
export function cellView(signal) {
  const gauges = h("div", { class: "gauges" });
  const [faults, uptime] = [h("div", { class: "scroll padded" }), h("span", { class: "dim" })];
  function show() {
    const { cell } = network;
    if (!cell) return;
    const others = `${count(cell.denied)} denied, ${count(cell.calls)} ${cell.calls === 1 ? "call" : "calls"}`;
    patch(gauges, cell.radio && radioGauges(cell.radio), gauge("Handsets", count(cell.registered), "registered", others));
    if (cell.radio) patch(faults, health(cell.radio));
    patch(uptime, `In ${span(network.since(cell.started_chips))}`);
  }
  network.addEventListener("change", show, { signal });
  show();
  if (!network.cell?.radio) {
    return h("div", { class: "stack" }, panel("Cell", null, empty("This is a home network", "It keeps the registers for cells elsewhere, and has no radio.")), newsPanel(signal));
  }
  return h("div", { class: "cell" }, gauges, spectrumPanel(signal), codeDomainPanel(signal), delayPanel(signal), panel("Faults and losses", uptime, faults), newsPanel(signal));
}
