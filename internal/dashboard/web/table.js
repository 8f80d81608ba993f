import { h } from "./dom.js";
import { count } from "./format.js";
import { button } from "./parts.js";

/** @import { Child } from "./dom.js" */

export const pageSize = 100;

/**
 * @template T
 * @typedef {object} Column
 * @property {string} title
 * @property {(item: T) => Child} cell
 * @property {string} [style] "number", "wide" or "end", with "extra" if it may go when room is short
 */

/**
 * @template T
 * @param {Column<T>[]} columns
 * @param {T[]} items
 * @param {(item: T) => string | number} keyOf
 * @param {{chosen: string | number | undefined, choose: (item: T) => void}} [choosing]
 */
export function table(columns, items, keyOf, choosing) {
  const tabStop = items.find((item) => keyOf(item) === choosing?.chosen) ?? items[0];
  /** @param {T} item */
  const row = (item) =>
    h(
      "tr",
      {
        "data-key": keyOf(item),
        ...(choosing && {
          "data-row": true,
          tabindex: item === tabStop ? 0 : -1,
          "aria-current": keyOf(item) === choosing.chosen && "true",
          onclick: () => choosing.choose(item),
        }),
      },
      columns.map(({ cell, style }) => h("td", { class: style }, cell(item))),
    );
  return h(
    "table",
    {},
    h("thead", {}, h("tr", {}, columns.map(({ title, style }) => h("th", { class: style, scope: "col" }, title)))),
    h("tbody", {}, items.map(row)),
  );
}

/**
 * The nearest offset at which a list of this length has a page.
 * @param {number} offset
 * @param {number} total
 */
export const pageWithin = (offset, total) => Math.max(Math.min(offset, (Math.ceil(total / pageSize) - 1) * pageSize), 0);

/**
 * @param {number} offset
 * @param {number} total
 * @param {(offset: number) => void} turn
 */
export const pager = (offset, total, turn) =>
  total > pageSize && [
    h("span", { class: "dim" }, `${count(offset + 1)}–${count(Math.min(offset + pageSize, total))} of ${count(total)}`),
    Object.assign(button("Previous", () => turn(offset - pageSize)), { disabled: offset === 0 }),
    Object.assign(button("Next", () => turn(offset + pageSize)), { disabled: offset + pageSize >= total }),
  ];
