// Words, times and amounts as people write them. Times are those of the home's clocks.

import { home } from "../host/home.js";
import { plain } from "./plain.js";

const DAY_MS = 86_400_000;

/**
 * "home-assistant" and "turn_on" become "Home assistant" and "Turn on".
 * @param {string} name
 */
export const words = (name) => capital(name.replace(/[-_]/g, " "));

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * @param {number} amount
 * @param {string} noun
 */
export const count = (amount, noun) => `${amount} ${noun}${amount === 1 ? "" : "s"}`;

/** @param {...(string | false | null | undefined)} parts */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {string[]} items */
export const listed = (items) => new Intl.ListFormat("en").format(items);

/** @param {number} at */
export const timeOfDay = (at) =>
  new Date(at).toLocaleTimeString([], {
    hour: "numeric",
    minute: "2-digit",
    timeZone: home().zone,
  });

/** @param {number} at */
export function day(at) {
  const timeZone = home().zone;
  const midnight = (/** @type {number} */ time) =>
    Date.parse(`${new Date(time).toLocaleDateString("en-US", { timeZone })} UTC`);
  const ahead = Math.round((midnight(at) - midnight(Date.now())) / DAY_MS);
  const near = ["Yesterday", "Today", "Tomorrow"][ahead + 1];
  return (
    near ??
    new Date(at).toLocaleDateString([], {
      weekday: "short",
      day: "numeric",
      month: "short",
      timeZone,
    })
  );
}

/** @param {number} at */
export const moment = (at) => `${day(at)}, ${timeOfDay(at)}`;

/** For beside a time that is shown or asked for. Undefined while the phone's clock agrees. */
export function whoseClock() {
  const [now, zone] = [Date.now(), home().zone];
  const agrees =
    new Date(now).toLocaleString([], { timeZone: zone }) === new Date(now).toLocaleString();
  const place = words(zone?.split("/").at(-1) ?? "");
  return agrees
    ? undefined
    : `By the clocks at home (${place}), where it is ${timeOfDay(now)} now.`;
}

/** @param {number} number */
export const twoDigits = (number) => String(number).padStart(2, "0");

/** @param {number} seconds */
export function countdown(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return `${hours ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const parts = [
    hours && `${hours} h`,
    minutes && `${minutes} min`,
    seconds % 60 && `${seconds % 60} s`,
  ];
  return parts.filter(Boolean).join(" ");
}

/** @param {unknown} error */
export const explain = (error) => plain(error instanceof Error ? error.message : String(error));
