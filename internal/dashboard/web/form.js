import { causeOf } from "./api.js";
import { h, patch } from "./dom.js";
import { capital } from "./format.js";
import { button } from "./parts.js";

/** @import { Attributes, Child } from "./dom.js" */

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
export const field = (label, control, hint) => h("label", { class: "field" }, h("span", {}, label), control, hint && h("small", {}, hint));

/**
 * @param {string} name
 * @param {Attributes} attributes
 */
export const input = (name, attributes = {}) => h("input", { name, autocomplete: "off", spellcheck: "false", ...attributes });

/**
 * @param {string} name
 * @param {[value: string, label: string][]} choices
 */
export const choice = (name, choices) => h("select", { name }, choices.map(([value, label]) => h("option", { value }, label)));

/**
 * @param {string} label
 * @param {HTMLInputElement} box
 */
export const tick = (label, box) => h("label", { class: "tick" }, Object.assign(box, { type: "checkbox" }), label);

/**
 * A form that waits for submit, and shows its error.
 * @param {Child[]} fields
 * @param {Child[]} buttons
 * @param {() => Promise<unknown>} submit
 */
export function form(fields, buttons, submit) {
  const fault = h("p", { class: "fault", role: "alert" });
  const element = h("form", {}, ...fields, fault, h("div", { class: "actions" }, ...buttons));
  element.onsubmit = async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    patch(fault);
    await submit().catch((error) => patch(fault, capital(causeOf(error))));
    element.ariaBusy = null;
  };
  return element;
}

/** @param {string} label */
export const submitButton = (label) => h("button", { class: "primary" }, label);

/**
 * Opens a form in a dialog, which closes once submit succeeds.
 * @param {string} title
 * @param {string} verb
 * @param {Child[]} fields
 * @param {() => Promise<unknown>} submit
 */
export function ask(title, verb, fields, submit) {
  const dialog = h("dialog", { "aria-label": title }, h("h2", {}, title));
  dialog.onclose = () => dialog.remove();
  const close = () => dialog.close();
  dialog.append(form(fields, [button("Cancel", close), submitButton(verb)], () => submit().then(close)));
  document.body.append(dialog);
  dialog.showModal();
}
