import { call, urlOf } from "./api.js";
import { h } from "./dom.js";
import { ask, choice, field, input, tick } from "./form.js";
import { capital, count } from "./format.js";
import { button, facts, words } from "./parts.js";
import { announce } from "./toast.js";

const maxBytes = 32 << 20;

/** @param {API.Report} report */
const summary = ({ rows, added, updated, unchanged, warnings, warning_count }) => [
  facts([["Rows", count(rows)], ["To add", count(added)], ["To change", count(updated)], ["There already", count(unchanged)]]),
  h(
    "ul",
    { class: "warnings" },
    warnings.map(({ row, text }) => h("li", {}, words(row ? `Row ${row}: ${text}` : capital(text)))),
    warning_count > warnings.length && h("li", {}, `And ${count(warning_count - warnings.length)} more warnings.`),
  ),
];

/**
 * Checks a file first, and imports it once the operator has seen what that would do.
 * @param {"subscribers" | "equipment"} things
 * @param {() => void} changed
 */
function askToImport(things, changed) {
  const file = input("file", { type: "file", required: true });
  const encoding = input("encoding", { placeholder: "Found from the file" });
  const update = input("update");
  const list = choice("list", [["", "Refuse them"], ["block", "Block"], ["allow", "Allow"], ["track", "Track"]]);
  const isOfPeople = things === "subscribers";
  const fields = [
    field("CSV or xlsx file", file, `Columns: ${isOfPeople ? "imsi, mdn, meid, esn, name, a_key" : "list, id, last, software_version, note"}.`),
    isOfPeople ? tick("Change subscribers who are there already", update) : field("Rows that name no list", list),
    field("Code page", encoding, "For a file that is not Unicode, such as windows-1251."),
  ];
  ask(`Import ${things}`, "Check", fields, async () => {
    const body = file.files?.[0];
    if (!body || body.size > maxBytes) throw new Error("the file is over the limit of 32 MiB: split it, or use the import command");
    const options = { encoding: encoding.value.trim(), ...(isOfPeople ? { update: update.checked } : { list: list.value }) };
    const run = (/** @type {boolean} */ dry_run) => call(`POST /${things}/import`, { ...options, dry_run }, { body });
    ask(`Import ${body.name}?`, "Import", summary(await run(true)), async () => {
      const { added, updated } = await run(false);
      announce(`Added ${count(added)}, and changed ${count(updated)}.`);
      changed();
    });
  });
}

/**
 * @param {"subscribers" | "equipment"} things
 * @param {() => void} changed
 */
export const transferButtons = (things, changed) => [
  button("Import", () => askToImport(things, changed)),
  h("a", { class: "button", href: urlOf(`GET /${things}/export`), download: true }, "Export"),
];
