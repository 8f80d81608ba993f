import { call } from "./api.js";
import { h, patch } from "./dom.js";
import { ask, field, input } from "./form.js";
import { capital, dayAndClock } from "./format.js";
import { badge, button, code, empty, panel, refusalIn, words } from "./parts.js";
import { poll } from "./poll.js";
import { table } from "./table.js";
import { announce } from "./toast.js";

/** @param {string} number */
export function askToText(number) {
  const to = input("to", { value: number, required: true });
  const from = input("from", { placeholder: "1000" });
  const text = h("textarea", { name: "text", rows: 4, required: true, autofocus: number !== "" });
  const fields = [field("To", to, "A subscriber's number, or a registered handset's IMSI, MEID or ESN."), field("Text", text, "A long one goes in parts."), field("From", from)];
  ask("Send a text", "Send", fields, async () => {
    const sent = await call("POST /sms", {}, { body: { to: to.value.trim(), from: from.value.trim(), text: text.value } });
    announce(`The message centre has the text for ${sent.to}${sent.parts > 1 ? `, in ${sent.parts} parts` : ""}.`);
  });
}

/** @type {import("./table.js").Column<API.SMS>[]} */
const columns = [
  { title: "State", cell: ({ state }) => badge(capital(state), state === "delivered" ? "good" : state === "waiting" ? "warn" : "bad") },
  { title: "Accepted", cell: (it) => dayAndClock(it.accepted_chips) },
  { title: "From", cell: (it) => code(it.from) },
  { title: "To", cell: (it) => code(it.to) },
  {
    title: "Text",
    cell: ({ text, report, part, parts, reason }) => [
      words(text),
      h("small", {}, capital([report && "delivery report", parts > 1 && `part ${part} of ${parts}`, reason].filter(Boolean).join("; "))),
    ],
    style: "wide",
  },
];

/** @param {AbortSignal} signal */
export function smsView(signal) {
  const list = h("div", { class: "scroll" });
  poll(
    signal,
    1000,
    () => call("GET /sms", { limit: 200 }, { signal }),
    (texts) => patch(list, texts.length ? table(columns, texts, (it) => it.id) : empty("No text has been sent", "Send one from a handset, or from here.")),
    refusalIn(list),
  );
  return h("div", { class: "stack" }, panel("Short messages", button("Send a text", () => askToText(""), "primary"), list));
}
