import { call, urlOf } from "./api.js";
import { h, patch } from "./dom.js";
import { field, form, input, submitButton } from "./form.js";
import { capital, count, size } from "./format.js";
import { network } from "./network.js";
import { badge, button, empty, panel, refusalIn } from "./parts.js";
import { poll } from "./poll.js";
import { table } from "./table.js";
import { attempt } from "./toast.js";

const kinds = [
  { kind: "trace", title: "ANSI-41 trace", usual: 600, most: 3600, hint: "What crosses between MSC, VLR, HLR and EIR, as pcap for Wireshark." },
  { kind: "recording", title: "IQ recording", usual: 5, most: 20, hint: "Both links as SigMF, at 39 MB a second, for “cdma1x decode”." },
];

/** @param {API.Capture} capture */
const state = ({ running, reason, dropped }) => (running ? badge("Running", "warn") : reason || dropped ? badge("Incomplete", "bad") : badge("Ready", "good"));

/** @param {AbortSignal} signal */
export function capturesView(signal) {
  const list = h("div", { class: "scroll" });

  /** @param {API.Capture} capture */
  function actions({ id, kind, running }) {
    /**
     * @param {string} label
     * @param {"POST /captures/{id}/stop" | "DELETE /captures/{id}"} route
     * @param {string} done
     */
    const act = (label, route, done) => button(label, () => attempt(label, () => call(route, { id }).then(refresh).then(() => `${kind} ${id} is ${done}.`)));
    if (running) return act("Stop", "POST /captures/{id}/stop", "ready");
    return [h("a", { class: "button primary", href: urlOf("GET /captures/{id}/file", { id }), download: true }, "Download"), act("Delete", "DELETE /captures/{id}", "deleted")];
  }

  /** @type {import("./table.js").Column<API.Capture>[]} */
  const columns = [
    { title: "State", cell: state },
    { title: "Capture", cell: (it) => `${capital(it.kind)} ${it.id}` },
    { title: "At most", cell: (it) => `${it.duration_s} s`, style: "number" },
    { title: "Size", cell: (it) => size(it.bytes), style: "number" },
    { title: "", cell: (it) => capital(it.reason ?? (it.dropped ? `${count(it.dropped)} blocks or records were not written in time` : "")), style: "wide" },
    { title: "", cell: actions, style: "end" },
  ];
  const nothing = () => empty("No capture yet", "Up to eight are held, and are deleted when the run ends. Download what you want to keep.");
  /** @type {() => Promise<void>} */
  const refresh = poll(
    signal,
    1000,
    () => call("GET /captures", {}, { signal }),
    (captures) => patch(list, captures.length ? table(columns, captures.toReversed(), (it) => it.id) : nothing()),
    refusalIn(list),
  );

  const starters = kinds.filter(({ kind }) => kind === "trace" || network.cell?.radio).map(({ kind, title, usual, most, hint }) => {
    const seconds = input("seconds", { type: "number", min: 0.1, step: "any", max: most, value: usual, required: true });
    const start = () => call("POST /captures", {}, { body: { kind, duration_s: Number(seconds.value) } }).then(refresh);
    return panel(title, null, form([field(`Seconds, up to ${most}`, seconds, hint)], [submitButton(`Start ${kind}`)], start));
  });
  return h("div", { class: "stack" }, h("div", { class: "pair" }, starters), panel("Captures", null, list));
}
