import { h, patch, svg } from "./dom.js";
import { fixed } from "./format.js";

/** @typedef {[x: number, y: number]} Point */
/** @typedef {{from: number, to: number, unit: string, places: number, step?: number}} Axis */
/** @typedef {{name: string, points: Point[], shape?: "bars" | "area" | "dashes"}} Series */
/** @typedef {{x: Axis, y: Axis, series: Series[]}} Chart */

const margin = { left: 44, right: 18, top: 10, bottom: 24 };

/**
 * @param {Axis} axis
 * @param {number} room How many ticks would fit.
 */
function ticks({ from, to, step }, room) {
  const rough = (to - from) / Math.max(room, 2);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const size = step ?? decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(from / size);
  const places = Math.max(-Math.floor(Math.log10(size)), 0);
  return Array.from({ length: Math.floor(to / size) - first + 1 }, (_, i) => ({ at: (first + i) * size, label: fixed((first + i) * size, places) }));
}

/**
 * @param {Point[]} points
 * @param {number} x
 */
const nearest = (points, x) => points.reduce((best, point) => (Math.abs(point[0] - x) < Math.abs(best[0] - x) ? point : best));

/**
 * An axis in whole steps that holds every value.
 * @param {number[]} values
 * @param {number} step
 */
export const around = (values, step) => ({ from: Math.floor(Math.min(...values) / step) * step, to: (Math.floor(Math.max(...values) / step) + 1) * step });

/** A chart that fills its box. Under a pointer, its legend reads the values there. */
export class Plot {
  /** @type {Chart | undefined} */
  #chart;
  /** @type {number | undefined} */
  #pointer;
  #legend = h("div", { class: "legend" });
  #area = h("div", { class: "area" });
  element = h("div", { class: "plot" }, this.#legend, this.#area);

  /**
   * @param {string} label
   * @param {AbortSignal} signal
   */
  constructor(label, signal) {
    Object.assign(this.element, { role: "img", ariaLabel: label });
    const observer = new ResizeObserver(() => this.#draw());
    observer.observe(this.#area);
    signal.addEventListener("abort", () => observer.disconnect());
    this.#area.onpointermove = this.#area.onpointerdown = this.#area.onpointerleave = ({ type, clientX }) => {
      this.#pointer = type === "pointerleave" ? undefined : clientX - this.#area.getBoundingClientRect().left;
      this.#draw();
    };
  }

  /** @param {Chart} chart */
  show(chart) {
    this.#chart = chart;
    this.#draw();
  }

  /** @param {string} text Why there is nothing to draw. */
  say(text) {
    this.#chart = undefined;
    patch(this.#legend);
    patch(this.#area, h("p", { class: "empty" }, text));
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.#area;
    if (!this.#chart || width === 0) return;
    const { x, y, series } = this.#chart;
    const [left, right, top, bottom] = [margin.left, width - margin.right, margin.top, height - margin.bottom];
    const perUnit = (right - left) / (x.to - x.from);
    const across = (/** @type {number} */ value) => (left + (value - x.from) * perUnit).toFixed(1);
    const down = (/** @type {number} */ value) => (bottom - Math.min(Math.max((value - y.from) / (y.to - y.from), 0), 1) * (bottom - top)).toFixed(1);

    const traces = series.map(({ points, shape }, i) => {
      const line = points.map(([a, b], n) => `${n ? "L" : "M"}${across(a)} ${down(b)}`).join("");
      const bars = () => points.map(([a, b]) => `M${across(a - 0.36)} ${bottom}V${down(b)}H${across(a + 0.36)}V${bottom}`).join("");
      return svg(
        "g",
        { class: `series-${i}` },
        shape === "area" && points[0] && svg("path", { class: "wash", d: `${line}V${bottom}H${across(points[0][0])}` }),
        svg("path", shape === "bars" ? { class: "bars", d: bars() } : { class: `trace ${shape ?? ""}`, d: line }),
      );
    });
    const pointer = this.#pointer;
    const marked = series.map(({ points }) => (pointer !== undefined && points.length ? nearest(points, x.from + (pointer - left) / perUnit) : undefined));
    const mark = marked.filter((point) => point !== undefined);
    const at = pointer !== undefined && mark.length ? nearest(mark, x.from + (pointer - left) / perUnit)[0] : undefined;
    const [columns, rows] = [ticks(x, (right - left) / 60), ticks(y, (bottom - top) / 26)];
    const grid = [...columns.map((t) => `M${across(t.at)} ${top}V${bottom}`), ...rows.map((t) => `M${left} ${down(t.at)}H${right}`)];
    patch(
      this.#area,
      svg(
        "svg",
        { width, height },
        svg("path", { class: "grid", d: grid.join("") }),
        traces,
        columns.map((t) => svg("text", { x: across(t.at), y: bottom + 16, "text-anchor": "middle" }, t.label)),
        rows.map((t) => svg("text", { x: left - 7, y: down(t.at), dy: 4, "text-anchor": "end" }, t.label)),
        at !== undefined && svg("path", { class: "marker", d: `M${across(at)} ${top}V${bottom}` }),
      ),
    );
    patch(
      this.#legend,
      series.map(({ name }, i) => h("span", { class: `key series-${i}` }, name, marked[i] && marked[i][0] === at && ` ${fixed(marked[i][1], y.places)} ${y.unit}`)),
      h("span", { class: "units" }, at === undefined ? `${y.unit} against ${x.unit}` : `${x.unit}: ${fixed(at, x.places)}`),
    );
  }
}
