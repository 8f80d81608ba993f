import { call } from "./api.js";
import { h, patch } from "./dom.js";
import { capital, fixed, span } from "./format.js";
import { remedy } from "./handset-actions.js";
import { equipmentBadge, handsetDetail, nextWake, sentMEID, stateBadge } from "./handset-detail.js";
import { network } from "./network.js";
import { absent, code, empty, panel, refusalIn, searchBox, words } from "./parts.js";
import { poll } from "./poll.js";
import { pager, pageSize, pageWithin, table } from "./table.js";

/** @import { Column } from "./table.js" */

/**
 * Two handsets that are told apart only by their MEID or IMSI share an id.
 * @param {API.Handset} handset
 */
const keyOf = ({ id, meid, imsi }) => [id, meid, imsi].join("/");

/**
 * @param {API.Handset} handset
 * @param {string} query
 */
const matches = ({ imsi, imsi_s, esn, meid, pesn, mdn, state, reason, subscriber }, query) =>
  [imsi, imsi_s, esn, meid, pesn, mdn, state, reason, subscriber?.name, subscriber?.mdn].some((text) => text?.toLowerCase().includes(query));

/** @param {API.Handset} handset */
const standing = ({ reason, subscriber, mdn }) =>
  reason ? h("span", { class: "bad" }, capital(reason)) : [code(mdn), " ", words(subscriber?.name)];

/**
 * @param {() => void} changed
 * @returns {Column<API.Handset>[]}
 */
const columns = (changed) => [
  { title: "State", cell: stateBadge },
  { title: "IMSI as sent", cell: (it) => code(it.imsi ?? it.imsi_s) },
  { title: "MEID", cell: sentMEID },
  { title: "ESN or pESN", cell: (it) => code(it.esn), style: "extra" },
  { title: "Subscriber, or why not", cell: standing, style: "wide" },
  { title: "EIR", cell: equipmentBadge, style: "extra" },
  { title: "PGSLOT", cell: (it) => code(it.pgslot), style: "number extra" },
  { title: "Wakes", cell: nextWake, style: "number extra" },
  { title: "Eb/N0", cell: (it) => (it.signal ? `${fixed(it.signal.ebn0_db)} dB` : absent()), style: "number" },
  { title: "Heard", cell: (it) => `${span(network.since(it.last_seen_chips))} ago`, style: "number extra heard" },
  { title: "", cell: (it) => remedy(it, changed), style: "end" },
];

/** @param {AbortSignal} signal */
export function handsetsView(signal) {
  /** @type {API.Handset[]} */
  let handsets = [];
  let [query, chosen, offset] = ["", "", 0];
  const [list, pages, aside] = [h("div", { class: "scroll" }), h("footer"), h("aside")];

  /** @param {string} key */
  function choose(key) {
    chosen = key;
    show();
  }

  /** @param {number} to */
  function turn(to) {
    offset = to;
    list.scrollTop = 0;
    show();
  }

  function show() {
    const found = query ? handsets.filter((it) => matches(it, query)) : handsets;
    offset = pageWithin(offset, found.length);
    const nothing = query
      ? empty("No handset matches", "Search by IMSI, MEID, ESN, number, name or state.")
      : empty("No handset has been heard", "Switch one on. It shows here as soon as it tries to register, even if it is denied.");
    patch(list, found.length ? table(columns(refresh), found.slice(offset, offset + pageSize), keyOf, { chosen, choose: (it) => choose(keyOf(it)) }) : nothing);
    patch(pages, pager(offset, found.length, turn));
    const handset = handsets.find((it) => keyOf(it) === chosen);
    patch(aside, handset && handsetDetail(handset, refresh, () => choose("")));
  }

  const refresh = poll(
    signal,
    1000,
    () => call("GET /handsets", {}, { signal }),
    (all) => {
      // The denied come first, in an order that their retries do not disturb.
      const denied = all.filter((it) => it.state === "denied").sort((a, b) => a.id.localeCompare(b.id));
      handsets = [...new Map([...denied, ...all].map((it) => [keyOf(it), it])).values()];
      show();
    },
    refusalIn(list),
  );
  const search = searchBox("Search handsets", "", (text) => {
    query = text.toLowerCase();
    turn(0);
  });
  return h("div", { class: "split" }, panel("Handsets", search, list, pages), aside);
}
