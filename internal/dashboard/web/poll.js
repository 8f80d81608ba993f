import { Refusal } from "./api.js";

/**
 * Runs load now, and again a period after each time that it ends, while the page
 * is seen and until the signal aborts. The function returned runs it again at once.
 * @template T
 * @param {AbortSignal} signal
 * @param {number} periodMs
 * @param {() => Promise<T>} load
 * @param {(value: T) => void} show
 * @param {(refusal: Refusal) => void} fail
 */
export function poll(signal, periodMs, load, show, fail) {
  let timer = 0;
  let latest = 0;
  async function refresh() {
    clearTimeout(timer);
    if (signal.aborted || (document.hidden && latest > 0)) return;
    const turn = ++latest;
    const isWanted = () => turn === latest && !signal.aborted;
    try {
      const value = await load();
      if (isWanted()) show(value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (isWanted()) fail(error);
    } finally {
      if (isWanted()) timer = setTimeout(refresh, periodMs);
    }
  }
  document.addEventListener("visibilitychange", refresh, { signal });
  queueMicrotask(refresh); // the caller may need what is returned
  return refresh;
}

/**
 * Reports a refusal that a view should show. The banner tells of the others.
 * @param {Refusal} refusal
 */
export const concernsView = ({ status }) => ![0, 401, 429].includes(status);
