import { causeOf } from "./api.js";
import { byId, h, patch } from "./dom.js";
import { capital } from "./format.js";

const maxToasts = 4;

/**
 * Tells of work while it goes on, and then how it ended.
 * @param {string} doing
 * @param {() => Promise<string>} work
 */
export async function attempt(doing, work) {
  const toasts = byId("toasts");
  const toast = h("div", { class: "toast" }, `${doing}…`);
  toast.onclick = () => toast.remove();
  toasts.append(toast);
  if (toasts.childElementCount > maxToasts) toasts.firstElementChild?.remove();
  const { text, tone, ms } = await work().then(
    (text) => ({ text, tone: "good", ms: 5000 }),
    (error) => ({ text: `${doing} failed: ${causeOf(error)}`, tone: "bad", ms: 15000 }),
  );
  toast.classList.add(tone);
  patch(toast, capital(text));
  setTimeout(() => toast.remove(), ms);
}

/** @param {string} text */
export const announce = (text) => attempt(text, async () => text);
