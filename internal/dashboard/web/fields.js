import { call, causeOf } from "./api.js";
import { h } from "./dom.js";
import { capital, fineClock, story } from "./format.js";
import { code, detail, empty, facts, words } from "./parts.js";
import { table } from "./table.js";

/**
 * @param {string} digits
 * @param {number} size
 */
const inGroups = (digits, size) => digits.match(new RegExp(`.{1,${size}}`, "g"))?.join(" ") ?? "";

/** @param {API.Field[]} fields */
const fieldTable = (fields) =>
  table(
    [
      { title: "Field", cell: (f) => f.name },
      { title: "Bits", cell: (f) => h("span", { class: "mono bits" }, inGroups(f.bits, 8)) },
      { title: "Value", cell: (f) => [code(f.value), " ", f.meaning && h("small", {}, words(f.meaning))] },
    ],
    fields,
    (f) => fields.indexOf(f),
  );

/**
 * An event in full, with every field of its message.
 * @param {API.Event} event
 * @param {AbortSignal} signal
 * @param {() => void} close
 */
export async function messageDetail(event, signal, close) {
  const { message, node, values = {} } = event;
  const fields =
    message &&
    (await call("GET /messages/{protocol}/{hex}/fields", { protocol: message.protocol, hex: message.hex }, { signal }).then(fieldTable, (error) =>
      empty("Its fields cannot be listed", `${capital(causeOf(error))}.`),
    ));
  /** @type {[string, string | number | undefined][]} */
  const known = [["Time", fineClock(event.time_chips)], ["IMSI", event.imsi ?? event.imsi_s], ["ESN", event.esn], ["MEID", event.meid], ...Object.entries(values)];
  const element = detail(
    message?.name ?? capital(event.event.replaceAll("_", " ")),
    close,
    h(
      "div",
      { class: "padded" },
      h("p", {}, words(story(event))),
      facts([message ? ["Path", `${node} → ${message.to}, ${message.protocol}`] : ["At", node]]),
      facts(known.filter(([, value]) => value !== undefined).map(([name, value]) => [name, code(value)])),
      message && h("p", { class: "mono octets" }, inGroups(message.hex, 2)),
    ),
    h("div", { class: "fields" }, fields),
  );
  element.dataset.key = String(event.seq); // so that it opens at its top
  return element;
}
