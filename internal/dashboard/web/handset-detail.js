import { h } from "./dom.js";
import { capital, clock, fixed } from "./format.js";
import { handsetActions } from "./handset-actions.js";
import { network } from "./network.js";
import { absent, badge, code, detail, facts, words } from "./parts.js";
import { table } from "./table.js";

/** @param {API.Handset} handset */
export const stateBadge = ({ state }) => badge(capital(state), state === "denied" ? "bad" : "good");

/** @param {API.Handset} handset */
export const sentMEID = ({ meid, has_meid }) => (has_meid && !meid ? h("span", { class: "warn" }, "Not given") : code(meid));

/** @param {API.Handset} handset */
export function equipmentBadge({ equipment_status: status }) {
  if (!status) return absent();
  return status === "normal" ? "Normal" : badge(capital(status.replace("-", " ")), status === "track" ? "warn" : "bad");
}

/** @param {API.Handset} handset */
export function nextWake({ state, next_wake_chips: wake, slot_cycle_s: cycle }) {
  if (state === "denied") return absent();
  if (!wake) return "awake";
  const seconds = -network.since(wake); // the two were not read at one moment
  return `in ${fixed(((seconds % cycle) + cycle) % cycle)} s`;
}

/** @param {API.Handset} handset */
function comparison(handset) {
  const { imsi, imsi_s, meid, esn, subscriber } = handset;
  /** @type {{name: string, sent?: string, held?: string}[]} */
  const rows = [
    { name: "IMSI", sent: imsi ?? imsi_s, held: subscriber?.imsi },
    { name: "MEID", sent: meid, held: subscriber?.meid },
    { name: "ESN", sent: esn, held: subscriber?.esn },
  ];
  // A MIN is the end of an IMSI.
  const differs = (/** @type {typeof rows[0]} */ { sent, held }) => sent && held && !sent.endsWith(held) && !held.endsWith(sent);
  return table(
    [
      { title: "", cell: (row) => h("span", { class: "dim" }, row.name) },
      { title: "As sent", cell: (row) => (row.name === "MEID" ? sentMEID(handset) : code(row.sent)) },
      { title: "Provisioned", cell: (row) => (differs(row) ? h("span", { class: "bad" }, code(`≠ ${row.held}`)) : code(row.held)) },
    ],
    rows,
    (row) => row.name,
  );
}

/**
 * @param {API.Handset} handset
 * @param {() => void} changed
 * @param {() => void} close
 */
export function handsetDetail(handset, changed, close) {
  const { subscriber, signal, reason, attempts, slot_cycle_s: cycle } = handset;
  return detail(
    [code(handset.imsi_s), stateBadge(handset)],
    close,
    h(
      "div",
      { class: "padded" },
      reason && h("p", { class: "verdict" }, `${capital(reason)}.`, h("small", {}, attempts === 1 ? "Denied once" : `Denied ${attempts} times`)),
      h("div", { class: "actions start" }, handsetActions(handset, changed)),
    ),
    comparison(handset),
    h(
      "div",
      { class: "padded" },
      facts([
        ["Subscriber", subscriber ? [code(subscriber.mdn), " ", words(subscriber.name)] : code(handset.mdn)],
        ["pESN", [code(handset.pesn), handset.pesn && handset.pesn !== handset.esn && " (it sends another ESN, or a card's UIM_ID)"]],
        ["MEID validated", handset.meid_validated ? "Yes" : "No"],
        ["EIR", equipmentBadge(handset)],
        ["Protocol", `P_REV ${handset.mob_p_rev}`],
        ["Paging", `PGSLOT ${handset.pgslot}, ${cycle ? `every ${fixed(cycle, 2)} s` : "not slotted"}`],
        ["Next wake", nextWake(handset)],
        ["Last probe", signal ? `${fixed(signal.ebn0_db)} dB, ${fixed(signal.delay_chips)} chips, ${fixed(signal.freq_hz, 0)} Hz` : absent()],
        ["Last heard", clock(handset.last_seen_chips)],
        ["Registered", handset.registered_chips ? clock(handset.registered_chips) : absent()],
      ]),
    ),
  );
}
