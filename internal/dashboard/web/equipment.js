import { call } from "./api.js";
import { ask, choice, field, input } from "./form.js";
import { capital } from "./format.js";
import { badge, code, words } from "./parts.js";
import { registerView } from "./register.js";

/** @param {API.EquipmentEntry} entry */
const nameOf = ({ list, id, software_version }) => `${id}${software_version ? ` version ${software_version}` : ""} from the ${list} list`;

/** @param {API.EquipmentEntry} entry */
const remove = ({ list, id, software_version = "" }) => call("DELETE /equipment/{list}/{id}", { list, id, software_version });

/**
 * @param {API.EquipmentEntry | undefined} entry
 * @param {() => void} changed
 */
function edit(entry, changed) {
  const id = input("id", { value: entry?.id, required: true });
  const list = Object.assign(choice("list", [["block", "Block"], ["track", "Track"], ["allow", "Allow"]]), { value: entry?.list ?? "block" });
  const version = input("software_version", { value: entry?.software_version });
  const note = input("note", { value: entry?.note });
  const fields = [
    field("MEID or IMEI", id, "Or a range, as FIRST..LAST."),
    field("List", list, "Once the allow list has an entry, a handset outside it is denied, unless checks.no_entry says otherwise."),
    field("Software version", version, "Leave it empty: the network does not apply an entry that has one."),
    field("Note", note),
  ];
  ask(entry ? "Change an entry" : "Add an entry", "Save", fields, async () => {
    const body = { list: list.value, id: id.value.trim(), software_version: version.value.trim(), note: note.value };
    const added = await call("POST /equipment", {}, { body }); // first, so that a refusal loses nothing
    if (entry && nameOf(added) !== nameOf(entry)) {
      await remove(entry);
    } else if (entry?.note && !body.note) {
      await remove(entry); // adding keeps an old note
      await call("POST /equipment", {}, { body });
    }
    changed();
  });
}

/** @type {import("./table.js").Column<API.EquipmentEntry>[]} */
const columns = [
  { title: "List", cell: ({ list }) => badge(capital(list), list === "block" ? "bad" : list === "track" ? "warn" : "good") },
  { title: "MEID or range", cell: (it) => code(it.id) },
  { title: "Version", cell: (it) => code(it.software_version) },
  { title: "Note", cell: (it) => words(it.note), style: "wide" },
];

/** @param {AbortSignal} signal */
export const equipmentView = (signal) =>
  registerView(signal, {
    things: "equipment",
    title: "Equipment lists",
    advice: "With empty lists, every MEID passes. Add one to block or track it, or a range to allow only that.",
    columns,
    nameOf,
    list: (query) => call("GET /equipment", query, { signal }),
    edit,
    remove,
  });
