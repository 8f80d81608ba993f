import { call } from "./api.js";
import { ask, field, input, tick } from "./form.js";
import { absent, code, words } from "./parts.js";
import { registerView } from "./register.js";

/**
 * @param {API.Subscriber | undefined} subscriber
 * @param {() => void} changed
 */
function edit(subscriber, changed) {
  const boxes = {
    imsi: input("imsi", { value: subscriber?.imsi, required: true }),
    mdn: input("mdn", { value: subscriber?.mdn, required: true }),
    name: input("name", { value: subscriber?.name }),
    meid: input("meid", { value: subscriber?.meid }),
    esn: input("esn", { value: subscriber?.esn }),
    a_key: input("a_key", { type: "password", autocomplete: "new-password", placeholder: subscriber?.has_a_key && "Kept as it is" }),
  };
  const forget = input("forget");
  const fields = [
    field("IMSI", boxes.imsi, "Or a ten-digit MIN."),
    field("Number", boxes.mdn),
    field("Name", boxes.name),
    field("MEID", boxes.meid, "In hex or decimal, or an IMEI."),
    field("ESN", boxes.esn, "For a handset with no MEID, or a card's UIM_ID."),
    field("A-key", boxes.a_key, "16 hex digits, or the 26 typed on a handset. It is never shown again."),
    subscriber?.has_a_key && tick("Remove the A-key", forget),
  ];
  ask(subscriber ? `Subscriber ${subscriber.mdn}` : "Add a subscriber", "Save", fields, async () => {
    /** @type {API.SubscriberChange} */
    const body = Object.fromEntries(Object.entries(boxes).flatMap(([name, box]) => (box.value === box.defaultValue ? [] : [[name, box.value]])));
    if (forget.checked) body.a_key = "";
    await (subscriber ? call("PATCH /subscribers/{mdn}", { mdn: subscriber.mdn }, { body }) : call("POST /subscribers", {}, { body }));
    changed();
  });
}

/** @type {import("./table.js").Column<API.Subscriber>[]} */
const columns = [
  { title: "Number", cell: (it) => code(it.mdn) },
  { title: "IMSI", cell: (it) => code(it.imsi) },
  { title: "MEID", cell: (it) => code(it.meid) },
  { title: "ESN", cell: (it) => code(it.esn) },
  { title: "A-key", cell: (it) => (it.has_a_key ? "Set" : absent()), style: "extra" },
  { title: "Name", cell: (it) => words(it.name), style: "wide" },
];

/** @param {AbortSignal} signal */
export const subscribersView = (signal) =>
  registerView(signal, {
    things: "subscribers",
    title: "Subscribers",
    advice: "Only subscribers are served. Add one, import a file, or switch a handset on and enrol it under Handsets.",
    columns,
    nameOf: (it) => `subscriber ${it.mdn}`,
    list: (query) => call("GET /subscribers", query, { signal }),
    edit,
    remove: ({ mdn }) => call("DELETE /subscribers/{mdn}", { mdn }),
  });
