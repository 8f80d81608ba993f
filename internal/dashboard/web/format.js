export const chipsPerSecond = 1228800;
// System Time counts from the GPS epoch, and has no leap seconds.
const epochMs = Date.UTC(1980, 0, 6);
const leapMs = 18000;

/** @param {number} chips */
const dateOf = (chips) => new Date(epochMs - leapMs + chips / (chipsPerSecond / 1000));

const timeOfDay = /** @type {const} */ ({ hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" });
const toSeconds = new Intl.DateTimeFormat("en-GB", timeOfDay);
const toHundredths = new Intl.DateTimeFormat("en-GB", { ...timeOfDay, fractionalSecondDigits: 2 });
const withDay = new Intl.DateTimeFormat("en-GB", { ...timeOfDay, day: "numeric", month: "short" });
const grouped = new Intl.NumberFormat("en-GB");

/** @param {number} chips */
export const clock = (chips) => toSeconds.format(dateOf(chips));
/** @param {number} chips */
export const fineClock = (chips) => toHundredths.format(dateOf(chips));
/** @param {number} chips */
export const dayAndClock = (chips) => withDay.format(dateOf(chips));
/** @param {number} value */
export const count = (value) => grouped.format(value);

/**
 * @param {number} value
 * @param {number} places
 */
export const fixed = (value, places = 1) => (Number(value.toFixed(places)) || 0).toFixed(places).replace("-", "−");

/** @param {number} seconds */
export function span(seconds) {
  const whole = Math.max(Math.floor(seconds), 0);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
}

/** @param {number} bytes */
export const size = (bytes) => (bytes < 1e6 ? `${fixed(bytes / 1e3)} kB` : `${fixed(bytes / 1e6)} MB`);

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {API.Event} event */
export const story = ({ text, reason }) => (reason && !text.includes(reason) ? `${text}: ${reason}` : text);

/** @typedef {"good" | "warn" | "bad" | "dim" | ""} Tone */

/**
 * @param {API.Event} event
 * @returns {Tone}
 */
export function toneOf({ event, level }) {
  if (event === "registered") return "good";
  if (event === "denied") return "bad";
  if (level === "warning") return "warn";
  return level === "detail" ? "dim" : "";
}
