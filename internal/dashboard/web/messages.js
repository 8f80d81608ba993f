import { call } from "./api.js";
import { h, patch } from "./dom.js";
import { follow } from "./feed.js";
import { messageDetail } from "./fields.js";
import { input, tick } from "./form.js";
import { ladderHead, rung } from "./ladder.js";
import { button, empty, panel, searchBox } from "./parts.js";

const maxRungs = 400;

/**
 * The text by which to look for a handset's events. Most of them carry its MIN, but not its MEID or number.
 * @param {string} text
 * @param {AbortSignal} signal
 */
async function filterFor(text, signal) {
  const handsets = text ? await call("GET /handsets", {}, { signal }).catch(() => []) : [];
  return handsets.find((it) => [it.meid, it.mdn, it.imsi].includes(text))?.imsi_s ?? text;
}

/**
 * @param {AbortSignal} signal
 * @param {URLSearchParams} query
 */
export function messagesView(signal, query) {
  /** @type {API.Event[]} */
  let latest = [];
  /** @type {API.Event[]} */
  let shown = [];
  /** @type {WeakMap<API.Event, HTMLElement>} */
  const rungs = new WeakMap();
  let [chosen, handset, isFollowing, following] = [0, "", true, new AbortController()];
  const [body, more, aside] = [h("div", { class: "rungs" }), h("footer"), h("aside")];
  const list = h("div", { class: "scroll ladder" }, ladderHead(), body);
  const withDetail = input("detail", { onchange: resume });

  /** @param {API.Event} [event] */
  async function choose(event) {
    chosen = event?.seq ?? 0;
    if (event) isFollowing = false;
    show();
    const fields = event && (await messageDetail(event, signal, () => choose()));
    if (chosen === (event?.seq ?? 0)) patch(aside, fields);
  }

  function resume() {
    isFollowing = true;
    show();
  }

  function show() {
    const wanted = latest.filter((event) => withDetail.checked || event.level !== "detail");
    if (isFollowing) shown = wanted.slice(-maxRungs);
    const tabStop = shown.find((event) => event.seq === chosen) ?? shown.at(-1);
    const rows = shown.map((event) => {
      const row = rungs.get(event) ?? rung(event, () => choose(event));
      rungs.set(event, row);
      return Object.assign(row, { tabIndex: event === tabStop ? 0 : -1, ariaCurrent: event.seq === chosen ? "true" : null });
    });
    const nothing = handset
      ? empty("Nothing from that handset", "Give a part of its IMSI, MIN or ESN, or the whole of its MEID or number.")
      : empty("No message yet", "Switch a handset on.");
    patch(body, rows.length ? rows : nothing);
    const newer = wanted.filter((event) => event.seq > (shown.at(-1)?.seq ?? 0)).length;
    patch(more, h("span", { class: "dim" }, isFollowing ? "Following. Choose a message to see its fields." : `Paused${newer ? `, with ${newer} newer` : ""}.`), !isFollowing && button("Follow", resume, "primary"));
    if (isFollowing) list.scrollTop = list.scrollHeight;
  }

  /** @param {string} text */
  async function filter(text) {
    following.abort();
    following = new AbortController();
    const own = AbortSignal.any([signal, following.signal]);
    history.replaceState(null, "", text ? `#messages?${new URLSearchParams({ handset: text })}` : "#messages");
    const found = await filterFor(text.toUpperCase(), own);
    if (own.aborted) return;
    [handset, isFollowing] = [found, true];
    follow(own, handset, 3 * maxRungs, (events) => {
      latest = events;
      show();
    });
  }

  // Only scrolling up pauses: a change of size also moves the end.
  let lastTop = 0;
  list.onscroll = () => {
    const isAway = list.scrollHeight - list.scrollTop - list.clientHeight > 40;
    if (isFollowing && isAway && list.scrollTop < lastTop) {
      isFollowing = false;
      show();
    }
    lastTop = list.scrollTop;
  };
  const first = query.get("handset") ?? "";
  filter(first);
  return h("div", { class: "split" }, panel("Messages", [tick("Acknowledgements and detail", withDetail), searchBox("Filter by handset", first, filter)], list, more), aside);
}
