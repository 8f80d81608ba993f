import { call } from "./api.js";
import { h, patch } from "./dom.js";
import { ask, choice, field, input, tick } from "./form.js";
import { capital, count, dayAndClock, fixed, span } from "./format.js";
import { network } from "./network.js";
import { absent, badge, button, code, empty, panel, refusalIn } from "./parts.js";
import { poll } from "./poll.js";
import { QualityPlots } from "./quality.js";
import { table } from "./table.js";
import { attempt } from "./toast.js";

/** @import { Column } from "./table.js" */

/** @param {string} number */
export function askToCall(number) {
  const to = input("to", { value: number, required: true });
  const rc = choice("rc", [["0", "The best that it has"], ["1", "RC1"], ["2", "RC2"], ["3", "RC3"]]);
  const seconds = input("duration", { type: "number", min: 0, max: 86400, value: 30 });
  const loopback = input("loopback");
  const fields = [
    field("Handset", to, "Its number, IMSI, MEID or ESN. It rings, and is connected to the echo."),
    field("Radio configuration", rc),
    field("Seconds", seconds, "From the answer. With 0, the call lasts until it is hung up."),
    tick("Loopback: measure frame errors, with no ringing", loopback),
  ];
  ask("Call a handset", "Call", fields, async () => {
    const body = { to: to.value.trim(), rc: Number(rc.value), duration_s: Number(seconds.value), loopback: loopback.checked };
    attempt(`Call ${body.to}`, async () => `${(await call("POST /calls", {}, { body })).callee.number} answered.`);
    location.hash = "calls";
  });
}

/** @param {API.Call} it */
function stateBadge({ state, cause }) {
  if (state !== "ended") return badge(capital(state.replace("_", " ")), state === "connected" ? "good" : "warn");
  return cause === "normal" || cause === "cancelled" ? badge("Ended", "dim") : badge(capital(cause?.replaceAll("_", " ") ?? "Failed"), "bad");
}

/** @param {"forward" | "reverse"} link */
const errorRate = (link) => (/** @type {API.Call} */ it) => {
  const sum = (/** @type {keyof API.FrameCount} */ key) => (it.caller[link]?.[key] ?? 0) + (it.callee[link]?.[key] ?? 0);
  if (sum("frames") === 0) return absent();
  return h("span", { title: `${count(sum("errors"))} of ${count(sum("frames"))} frames` }, `${fixed((100 * sum("errors")) / sum("frames"), 2)} %`);
};

/** @param {API.Call} it */
const service = ({ service_option, caller, callee }) => [`SO ${service_option}`, ...new Set([caller.rc, callee.rc].filter(Boolean).map((rc) => `RC${rc}`))].join(", ");

/** @param {API.Call} it */
const hangUp = ({ id }) => attempt("Hang up", () => call("DELETE /calls/{id}", { id }).then(() => "The call has ended."));

/** @type {Column<API.Call>[]} */
const columns = [
  { title: "State", cell: (it) => [stateBadge(it), it.emergency && badge("Emergency", "bad")] },
  { title: "Started", cell: (it) => dayAndClock(it.started_chips), style: "extra" },
  { title: "From", cell: (it) => code(it.caller.number) },
  { title: "To", cell: (it) => code(it.callee.number) },
  { title: "Service", cell: service, style: "extra" },
  { title: "Length", cell: (it) => (it.answered_chips ? span(it.ended_chips ? it.duration_s : network.since(it.answered_chips)) : absent()), style: "number" },
  { title: "Forward FER", cell: errorRate("forward"), style: "number" },
  { title: "Reverse FER", cell: errorRate("reverse"), style: "number" },
  { title: "Ending", cell: (it) => (it.state === "ended" ? capital(it.reason ?? "") : button("Hang up", () => hangUp(it), "danger")), style: "wide" },
];

/** @param {AbortSignal} signal */
export function callsView(signal) {
  /** @type {number | undefined} With none, the latest call is plotted. */
  let chosen;
  const list = h("div", { class: "scroll" });
  const plots = new QualityPlots(signal);

  async function load() {
    const live = await call("GET /calls", {}, { signal });
    const ended = await call("GET /call-records", {}, { signal });
    const calls = [...live.filter((it) => !ended.some(({ id }) => id === it.id)).sort((a, b) => b.id - a.id), ...ended];
    const plotted = calls.find(({ id }) => id === chosen) ?? calls[0];
    return { calls, plotted, quality: plotted && (await call("GET /calls/{id}/quality", { id: plotted.id }, { signal })) };
  }

  /** @param {API.Call} it */
  function choose({ id }) {
    chosen = id;
    refresh();
  }

  const refresh = poll(
    signal,
    1000,
    load,
    ({ calls, plotted, quality }) => {
      patch(list, plotted ? table(columns, calls, (it) => it.id, { chosen: plotted.id, choose }) : empty("No call has been made", "Dial from a handset, or call one from here."));
      plots.show(plotted, quality);
    },
    refusalIn(list),
  );
  return h("div", { class: "stack" }, plots.element, panel("Calls", button("Call a handset", () => askToCall(""), "primary"), list));
}
