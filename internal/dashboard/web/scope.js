// The three plots of the cell's samples.
import { call } from "./api.js";
import { h, patch } from "./dom.js";
import { capital, clock, fixed } from "./format.js";
import { panel } from "./parts.js";
import { around, Plot } from "./plot.js";
import { concernsView, poll } from "./poll.js";

/** @import { Chart, Point } from "./plot.js" */

/**
 * @param {number[]} values
 * @param {number} first
 * @param {number} step
 * @returns {Point[]}
 */
const spaced = (values, first, step) => values.map((value, i) => [first + i * step, value]);

/**
 * @param {AbortSignal} signal
 * @param {string} title
 * @param {number} periodMs
 * @param {() => Promise<{chart?: Chart, note: string}>} look
 */
function scopePanel(signal, title, periodMs, look) {
  const plot = new Plot(title, signal);
  const caption = h("span", { class: "dim" });
  poll(
    signal,
    periodMs,
    look,
    ({ chart, note }) => {
      patch(caption, chart && note);
      if (chart) plot.show(chart);
      else plot.say(note);
    },
    (refusal) => concernsView(refusal) && plot.say(`${capital(refusal.message)}.`),
  );
  return panel(title, caption, plot.element);
}

/** @param {AbortSignal} signal */
export const spectrumPanel = (signal) =>
  scopePanel(signal, "Spectrum", 600, async () => {
    const { span_hz, forward_dbfs, reverse_dbfs } = await call("GET /cell/spectrum", {}, { signal });
    const mhz = span_hz / 1e6;
    const points = (/** @type {number[]} */ bins) => spaced(bins, -mhz / 2, mhz / bins.length);
    return {
      note: `${fixed(span_hz / forward_dbfs.length / 1e3)} kHz a bin`,
      chart: {
        x: { from: -mhz / 2, to: mhz / 2, unit: "MHz from the carrier", places: 3 },
        y: { from: -120, to: 0, unit: "dBFS", places: 1 },
        series: [
          { name: "Forward", points: points(forward_dbfs), shape: "area" },
          { name: "Reverse", points: points(reverse_dbfs) },
        ],
      },
    };
  });

/** @param {AbortSignal} signal */
export const codeDomainPanel = (signal) =>
  scopePanel(signal, "Code-domain power", 2000, async () => {
    const { power_db } = await call("GET /cell/code-domain", {}, { signal });
    const points = spaced(power_db, 0, 1);
    const isCommon = (/** @type {Point} */ [walsh]) => [0, 1, 32].includes(walsh);
    return {
      note: "Forward link",
      chart: {
        x: { from: -1, to: power_db.length, step: 8, unit: "Walsh code", places: 0 },
        y: { from: -50, to: 0, unit: "dB", places: 1 },
        series: [
          { name: "Pilot, paging, sync", points: points.filter(isCommon), shape: "bars" },
          { name: "Others", points: points.filter((point) => !isCommon(point)), shape: "bars" },
        ],
      },
    };
  });

/** @param {AbortSignal} signal */
export const delayPanel = (signal) =>
  scopePanel(signal, "Access delay profile", 1500, async () => {
    const { power_db, first_chips, step_chips, time_chips, imsi_s, esn } = await call("GET /cell/delay-profile", {}, { signal });
    if (power_db.length === 0) return { note: "No access probe has been heard yet. Switch a handset on." };
    const peak = Math.max(...power_db);
    return {
      note: `Peak at ${fixed(first_chips + step_chips * power_db.indexOf(peak))} chips`,
      chart: {
        x: { from: first_chips, to: first_chips + step_chips * (power_db.length - 1), unit: "chips", places: 1 },
        y: { ...around([0, peak], 10), unit: "dB", places: 1 },
        series: [{ name: `${imsi_s ?? esn ?? "Probe"} at ${clock(time_chips)}`, points: spaced(power_db, first_chips, step_chips), shape: "area" }],
      },
    };
  });
