import { h, patch } from "./dom.js";
import { chipsPerSecond } from "./format.js";
import { panel } from "./parts.js";
import { around, Plot } from "./plot.js";

/** @import { Point, Series } from "./plot.js" */

// At two readings a second, this is some 250 frames: one error is 0.4 %.
const errorWindow = 10;

/** A call's Eb/N0 and frame errors over time. */
export class QualityPlots {
  #caption = h("span", { class: "dim" });
  #level;
  #errors;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#level = new Plot("Reverse Eb/N0", signal);
    this.#errors = new Plot("Frame errors", signal);
    this.element = h(
      "div",
      { class: "pair" },
      panel("Reverse Eb/N0", this.#caption, this.#level.element),
      panel("Frame errors", h("span", { class: "dim" }, `Over ${errorWindow / 2} s`), this.#errors.element),
    );
  }

  /**
   * @param {API.Call | undefined} call
   * @param {API.Quality | undefined} quality
   */
  show(call, quality) {
    const ends = [
      { name: "Caller", readings: quality?.caller ?? [] },
      { name: "Callee", readings: quality?.callee ?? [] },
    ].filter(({ readings }) => readings.length > 1);
    patch(this.#caption, call && `${call.caller.number || "The network"} to ${call.callee.number}`);
    if (!call || ends.length === 0) {
      const why = call?.state === "ended" ? "No readings are held for this call." : "Readings begin when a handset is on its traffic channel.";
      for (const plot of [this.#level, this.#errors]) plot.say(why);
      return;
    }
    const timeOf = (/** @type {API.Reading} */ { time_chips }) => (time_chips - call.started_chips) / chipsPerSecond;

    /** @type {Series[]} */
    const levels = ends.flatMap(({ name, readings }) => [
      { name, points: readings.map((r) => [timeOf(r), r.ebn0_db]) },
      { name: "Set point", points: readings.map((r) => [timeOf(r), r.set_point_db]), shape: "dashes" },
    ]);
    /** @type {Series[]} */
    const errors = ends.flatMap(({ name, readings }) =>
      /** @type {const} */ (["reverse", "forward"]).map((link) => ({
        name: `${name} ${link}`,
        shape: link === "forward" ? "dashes" : undefined,
        points: readings.flatMap((r, i) => {
          const before = readings[i - errorWindow]?.[link] ?? { frames: 0, errors: 0 };
          const frames = r[link].frames - before.frames;
          return frames > 0 ? [/** @type {Point} */ ([timeOf(r), (100 * (r[link].errors - before.errors)) / frames])] : [];
        }),
      })),
    );
    const heights = (/** @type {Series[]} */ series) => series.flatMap(({ points }) => points.map(([, y]) => y));
    const x = { ...around(ends.flatMap(({ readings }) => readings.map(timeOf)), 5), unit: "seconds", places: 1 };
    this.#level.show({ x, y: { ...around(heights(levels), 2), unit: "dB", places: 1 }, series: levels });
    this.#errors.show({ x, y: { ...around([0, ...heights(errors)], 2), unit: "%", places: 2 }, series: errors });
  }
}
