import { call } from "./api.js";
import { chipsPerSecond } from "./format.js";
import { poll } from "./poll.js";

const patienceMs = 10000;

/** What is known of the network as a whole. It sends "change" at each look. */
class Network extends EventTarget {
  /** @type {API.Cell | undefined} */
  cell;
  /** @type {"connecting" | "live" | "lost" | "locked"} */
  link = "connecting";
  refresh = poll(
    new AbortController().signal,
    1000,
    async () => (this.link === "locked" ? undefined : call("GET /cell", {}, { signal: AbortSignal.timeout(patienceMs) })),
    (cell) => cell && this.#become("live", cell),
    ({ status }) => status !== 429 && this.#become(status === 401 ? "locked" : "lost", this.cell),
  );

  /**
   * @param {Network["link"]} link
   * @param {API.Cell | undefined} cell
   */
  #become(link, cell) {
    this.link = link;
    this.cell = cell;
    this.dispatchEvent(new Event("change"));
  }

  /** @param {string} token */
  async unlock(token) {
    await call("POST /session", {}, { token });
    this.link = "connecting";
    await this.refresh();
  }

  /**
   * Seconds of air time since a moment.
   * @param {number} chips
   */
  since(chips) {
    return ((this.cell?.time_chips ?? chips) - chips) / chipsPerSecond;
  }
}

export const network = new Network();
