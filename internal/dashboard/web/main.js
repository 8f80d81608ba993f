// The frame around the views: the bar, the banner, and which view the address names.
import { Refusal } from "./api.js";
import { callsView } from "./calls.js";
import { capturesView } from "./captures.js";
import { cellView } from "./cell.js";
import { byId, h, patch } from "./dom.js";
import { equipmentView } from "./equipment.js";
import { field, form, input, submitButton } from "./form.js";
import { clock, count } from "./format.js";
import { handsetsView } from "./handsets.js";
import { onKey } from "./keys.js";
import { messagesView } from "./messages.js";
import { network } from "./network.js";
import { badge, panel } from "./parts.js";
import { smsView } from "./sms.js";
import { subscribersView } from "./subscribers.js";

/** @typedef {(signal: AbortSignal, query: URLSearchParams) => HTMLElement} View It works until the signal aborts. */

/** @type {Record<string, View>} */
const views = {
  Cell: cellView,
  Handsets: handsetsView,
  Messages: messagesView,
  Calls: callsView,
  SMS: smsView,
  Subscribers: subscribersView,
  Equipment: equipmentView,
  Captures: capturesView,
};

let life = new AbortController();
/** @type {number | "locked" | undefined} The run that the view belongs to. */
let shown;

function place() {
  const [name, query] = location.hash.slice(1).split("?");
  return { title: Object.keys(views).find((title) => title.toLowerCase() === name) ?? "Cell", query: new URLSearchParams(query) };
}

function tokenView() {
  const token = input("token", { type: "password", required: true, pattern: "[ -~]+" });
  const hint = "It is api.token in the network's configuration, or CDMA1X_TOKEN where it was started.";
  const unlock = () =>
    network.unlock(token.value.trim()).catch((error) => {
      throw error instanceof Refusal && error.status === 401 ? new Error("that is not this network's token") : error;
    });
  return h("div", { class: "gate" }, panel("This network needs a token", null, form([field("Token", token, hint)], [submitButton("Connect")], unlock)));
}

function showView() {
  const { title, query } = place();
  const view = network.link === "locked" ? tokenView : network.cell && views[title];
  life.abort();
  life = new AbortController();
  document.title = `${title} · cdma1x`;
  byId("view").replaceChildren(view?.(life.signal, query) ?? "");
  if (view === tokenView) byId("view").querySelector("input")?.focus();
}

function airBadge() {
  const radio = network.cell?.radio;
  if (network.link === "lost") return badge("Disconnected", "bad");
  if (network.link !== "live") return badge(network.link === "locked" ? "Locked" : "Connecting", "dim");
  if (!radio) return badge("Home network", "good");
  if (!radio.connected) return badge("Radio lost", "bad");
  if (radio.transmitting) return badge("Transmitting", "warn");
  return badge(radio.driver === "virtual" ? "Virtual air" : "Not transmitting", "good");
}

function showFrame() {
  const { cell, link } = network;
  /** @type {Record<string, [number | undefined, string, string][]>} */
  const tallies = { Handsets: [[cell?.registered, "", "registered"], [cell?.denied, "bad", "denied"]], Calls: [[cell?.calls, "", "in progress"]] };
  const tab = (/** @type {string} */ title) =>
    h(
      "a",
      { href: `#${title.toLowerCase()}`, "aria-current": title === place().title && "page" },
      title,
      tallies[title]?.map(([total, tone, what]) => !!total && h("span", { class: `tally ${tone}`, title: what }, count(total))),
    );
  patch(
    byId("top"),
    h("h1", {}, h("img", { src: "icon.svg", alt: "" }), "cdma1x"),
    h("nav", {}, Object.keys(views).map(tab)),
    h("div", { class: "air" }, airBadge(), cell && h("span", { class: "mono dim" }, clock(cell.time_chips))),
  );
  document.body.classList.toggle("stale", link === "lost");
  const asOf = cell ? ` What is shown is as of ${clock(cell.time_chips)}.` : "";
  patch(byId("banner"), link === "lost" && `The network does not answer.${asOf} Check that “cdma1x run” is still going: this page reconnects by itself.`);
}

network.addEventListener("change", () => {
  const run = network.link === "locked" ? "locked" : network.cell?.started_chips;
  if (run !== shown) showView();
  shown = run;
  showFrame();
});
addEventListener("hashchange", () => {
  showView();
  showFrame();
});
addEventListener("keydown", onKey);
showFrame();
