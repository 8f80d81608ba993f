import { call } from "./api.js";
import { askToCall } from "./calls.js";
import { h } from "./dom.js";
import { fixed } from "./format.js";
import { network } from "./network.js";
import { button } from "./parts.js";
import { askToText } from "./sms.js";
import { attempt } from "./toast.js";

/**
 * A button for work on a handset.
 * @param {string} label
 * @param {API.Handset} handset
 * @param {() => Promise<string>} work
 * @param {Parameters<typeof button>[2]} [kind]
 */
const action = (label, { imsi_s }, work, kind) => button(label, () => attempt(`${label} ${imsi_s}`, work), kind);

/**
 * @param {string} list
 * @param {string} id
 */
const putOn = (list, id) => call("POST /equipment", {}, { body: { list, id } });

/**
 * Has a handset try again. Until the VLR has seen the change to the lists, it would only be denied again.
 * @param {API.Handset} handset
 */
async function readmit({ id, meid, equipment_status: status }) {
  const isBarred = async () => (await call("GET /handsets")).some((it) => it.id === id && it.equipment_status === status);
  for (let seconds = 0; await isBarred(); seconds++) {
    if (seconds === 30) throw new Error("the VLR still bars it: look under Equipment for a range that holds it");
    await new Promise((resume) => setTimeout(resume, 1000));
  }
  await call("POST /handsets/{handset}/register", { handset: id });
  return `MEID ${meid} is let in, and the handset was told to register.`;
}

/**
 * The one step that lets a denied handset in, if there is one and the registers are here.
 * @param {API.Handset} handset
 * @param {() => void} changed
 */
export function remedy(handset, changed) {
  const { id, reason, meid, equipment_status: status, subscriber } = handset;
  if (!reason || !network.cell?.has_home) return undefined;
  if (meid && status === "block") {
    return action("Unblock", handset, () => call("DELETE /equipment/{list}/{id}", { list: "block", id: meid }).then(() => readmit(handset)), "primary");
  }
  if (meid && status === "no-entry") return action("Allow", handset, () => putOn("allow", meid).then(() => readmit(handset)), "primary");
  if (!/^(unknown subscriber|wrong (MEID|ESN))/.test(reason)) return undefined;
  const enrol = async () => {
    const { mdn } = await call("POST /handsets/{handset}/enrol", { handset: id });
    changed();
    return `Enrolled as ${mdn}, and told to register.`;
  };
  const title = subscriber ? `Move subscriber ${subscriber.mdn} to this handset` : "Add a subscriber for this handset";
  return Object.assign(action("Enrol", handset, enrol, "primary"), { title });
}

/** @param {API.Status} status */
function describeStatus({ meid, esn, terminal: t }) {
  const terminal = t && `P_REV ${t.mob_p_rev}, manufacturer ${t.mob_mfg_code}, model ${t.mob_model}, firmware ${t.mob_firm_rev}, service options ${t.service_options.join(" ")}`;
  return `Status: ${[meid && `MEID ${meid}`, esn && `ESN ${esn}`, terminal].filter(Boolean).join(", ")}.`;
}

/**
 * @param {API.Handset} handset
 * @param {() => void} changed
 */
export function handsetActions(handset, changed) {
  const { id, imsi_s, meid, mdn } = handset;
  const which = { handset: id };
  const ladder = h("a", { class: "button", href: `#messages?handset=${imsi_s}` }, "Messages");
  const register = action("Re-register", handset, () => call("POST /handsets/{handset}/register", which).then(() => `${imsi_s} was told to register.`));
  if (handset.state === "denied") return [remedy(handset, changed), register, ladder];
  return [
    action("Page", handset, async () => `${imsi_s} answered in ${fixed((await call("POST /handsets/{handset}/page", which)).answered_in_s, 2)} s.`),
    action("Status", handset, async () => describeStatus(await call("POST /handsets/{handset}/status", which))),
    button("Text", () => askToText(mdn ?? id)),
    button("Call", () => askToCall(mdn ?? id)),
    register,
    ladder,
    meid && network.cell?.has_home && action("Block", handset, () => putOn("block", meid).then(() => `MEID ${meid} is blocked.`), "danger"),
  ];
}
