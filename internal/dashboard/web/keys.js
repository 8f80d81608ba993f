/** @param {Element | null | undefined} element */
const htmlOf = (element) => (element instanceof HTMLElement ? element : undefined);

/**
 * @param {string} key
 * @param {HTMLElement} row
 */
function neighbour(key, row) {
  const rows = [...(row.parentElement?.querySelectorAll("[data-row]") ?? [])];
  const at = rows.indexOf(row);
  /** @type {Record<string, number>} */
  const places = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: rows.length - 1 };
  return htmlOf(rows[places[key] ?? -1]);
}

/**
 * Acts on the dashboard's keys: a digit for a view, "/" to search, arrows and Enter in a list, Escape to close.
 * @param {KeyboardEvent} event
 */
export function onKey(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof HTMLElement)) return;
  if (target.closest("dialog, input:not([type=checkbox]), textarea, select")) return;
  const find = (/** @type {string} */ selector) => htmlOf(document.querySelector(selector));
  const isRow = target.hasAttribute("data-row");
  const next = isRow && neighbour(key, target);
  if (next) {
    next.focus();
  } else if (isRow && (key === "Enter" || key === " ")) {
    target.click();
  } else if (key === "/") {
    find("input[type=search]")?.focus();
  } else if (key === "Escape") {
    find("[data-row][aria-current]")?.focus();
    find("aside [data-key=Close]")?.click();
  } else if (/^[1-9]$/.test(key)) {
    find(`nav a:nth-child(${key})`)?.click();
  } else {
    return;
  }
  event.preventDefault();
}
