import { call, urlOf } from "./api.js";

const batchMs = 150;
const retryMs = 2000;

/**
 * @param {API.Event} event
 * @param {string} handset
 */
const concerns = (event, handset) => !handset || [event.imsi, event.imsi_s, event.esn, event.meid].some((id) => id?.includes(handset));

/**
 * Follows the events of a handset, or with "" of all, and gives show the latest of them
 * as they change. A hidden page holds no stream, since a browser has only six connections.
 * @param {AbortSignal} signal
 * @param {string} handset
 * @param {number} limit
 * @param {(events: API.Event[]) => void} show
 */
export function follow(signal, handset, limit, show) {
  /** @type {EventSource | undefined} */
  let stream;
  let timer = 0;

  function close() {
    stream?.close();
    stream = undefined;
    clearTimeout(timer);
  }

  function retry() {
    close();
    timer = setTimeout(open, retryMs);
  }

  function open() {
    close();
    if (signal.aborted || document.hidden) return;
    const own = (stream = new EventSource(urlOf("GET /events/stream")));
    /** @type {API.Event[]} */
    let events = [];
    let isDue = true; // nothing is shown until the past has come
    const flush = () => {
      isDue = false;
      show((events = events.slice(-limit)));
    };
    own.onerror = retry;
    own.onmessage = ({ data }) => {
      /** @type {API.Event} */
      const event = JSON.parse(data);
      if (!concerns(event, handset) || event.seq <= (events.at(-1)?.seq ?? 0)) return;
      events = [...events.slice(-limit), event];
      if (!isDue) timer = setTimeout(flush, batchMs);
      isDue = true;
    };
    // The past is asked for once the stream is open, so that nothing falls between them.
    own.onopen = async () => {
      const past = await call("GET /events", { handset, limit }, { signal }).catch(() => undefined);
      if (own !== stream) return;
      if (!past) return retry();
      events = [...past, ...events.filter((event) => event.seq > (past.at(-1)?.seq ?? 0))];
      flush();
    };
  }

  document.addEventListener("visibilitychange", open, { signal });
  signal.addEventListener("abort", close);
  open();
}
