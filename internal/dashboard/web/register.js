// What the lists of subscribers and equipment have in common.
import { h, patch } from "./dom.js";
import { ask } from "./form.js";
import { count } from "./format.js";
import { button, empty, panel, refusalIn, searchBox } from "./parts.js";
import { poll } from "./poll.js";
import { pager, pageSize, pageWithin, table } from "./table.js";
import { announce } from "./toast.js";
import { transferButtons } from "./transfer.js";

/**
 * @template T
 * @typedef {object} Register
 * @property {"subscribers" | "equipment"} things
 * @property {string} title
 * @property {string} advice For when it is empty.
 * @property {import("./table.js").Column<T>[]} columns
 * @property {(item: T) => string} nameOf
 * @property {(query: {q: string, offset: number, limit: number}) => Promise<{total: number, items: T[]}>} list
 * @property {(item: T | undefined, changed: () => void) => void} edit
 * @property {(item: T) => Promise<unknown>} remove
 */

/**
 * @template T
 * @param {AbortSignal} signal
 * @param {Register<T>} register
 */
export function registerView(signal, { things, title, advice, columns, nameOf, list, edit, remove }) {
  let [q, offset] = ["", 0];
  const [body, pages, tally] = [h("div", { class: "scroll" }), h("footer"), h("span", { class: "tally" })];

  /** @param {number} to */
  function turn(to) {
    offset = to;
    body.scrollTop = 0;
    refresh();
  }

  /** @param {T} item */
  const askToRemove = (item) =>
    ask(`Remove ${nameOf(item)}?`, "Remove", [], async () => {
      await remove(item);
      announce(`Removed ${nameOf(item)}.`);
      refresh();
    });

  /** @param {T} item */
  const actions = (item) => [button("Edit", () => edit(item, refresh), "quiet"), button("Remove", () => askToRemove(item), "quiet")];

  /** @type {() => void} */
  const refresh = poll(
    signal,
    5000,
    () => list({ q, offset, limit: pageSize }),
    ({ total, items }) => {
      if (offset !== pageWithin(offset, total)) return turn(pageWithin(offset, total));
      const nothing = q ? empty("Nothing matches", "Try a part of a number, an identity or a name.") : empty("Nothing here yet", advice);
      patch(body, total ? table([...columns, { title: "", cell: actions, style: "end" }], items, nameOf) : nothing);
      patch(pages, pager(offset, total, turn));
      patch(tally, count(total));
    },
    refusalIn(body),
  );
  const search = searchBox(`Search ${things}`, "", (text) => {
    q = text;
    turn(0);
  });
  const tools = [search, ...transferButtons(things, refresh), button("Add", () => edit(undefined, refresh), "primary")];
  return h("div", { class: "stack" }, panel([title, tally], tools, body, pages));
}
