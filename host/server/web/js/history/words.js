// A turn in a householder's words: who asked, why it went as it did, and what was done.

import { capital, duration, listed, moment, words } from "../ui/format.js";

/** @param {Api.TurnRecord} turn */
export const whoAsked = ({ person, via, room }) =>
  person ?? via ?? (room ? `A voice in ${room}` : "Someone at home");

/** @param {Api.TurnRecord} turn */
export const heardIn = ({ tier, heard }) => (tier === "tap" ? capital(heard) : heard || "No words");

const BY_NAME = /called by name/;

/**
 * Only a request in words is worth teaching: "yes" means something else each time.
 * @param {Api.TurnRecord} turn
 */
export const isTeachable = ({ tier, heard, reason }) =>
  heard.trim() !== "" &&
  !["tap", "dictation", "conversation"].includes(tier) &&
  !BY_NAME.test(reason);

/** @type {[RegExp, string][]} The host's reasons that say more than their tier does. */
const REASONS = [
  [/^The phrase means "(.*?)"\. .*/s, "It is a phrase that stands for “$1”."],
  [/^It resembles "(.*)", but not.*/s, "It was a little like “$1”, so Jarvis asked first."],
  [/^It resembles "(.*?)"\..*/s, "It was close to “$1”, which Jarvis knows."],
  [/^It is the (.*) routine\.$/, "It starts the routine “$1”."],
  [/.*no device does.*/, "Jarvis knew what to do, but found no device that fits those words."],
  [/.*misheard word.*/, "One word seemed misheard, so Jarvis took a likelier one."],
  [/.*may have been misheard.*/, "It sounded like a routine, but not clearly enough to run it."],
  [/.*only noise.*/, "There were no words, or only noise."],
  [/.*too long.*/, "It was too long to be a command."],
  [/.*corrected themselves.*/, "Whoever spoke corrected themselves, so the last part counted."],
  [/.*(took it back|asks for nothing|says not to).*/, "It sounded as if nothing should be done."],
  [/.*off or not installed.*/, "The package that could do it is off, or not installed."],
  [/.*(button|called by name).*/, "It came from a button or a script."],
];

const TIERS = new Map([
  ["template", "It is a sentence that Jarvis knows."],
  ["pre-route", "A package recognised it."],
  ["similarity", "It was close to something that Jarvis knows."],
  ["llm", "The language model worked it out."],
  ["conversation", "It followed on from what was said before."],
  ["dictation", "It was dictation, not a command."],
  ["tap", "A control was pressed in the app."],
]);

/** @param {Api.TurnRecord} turn */
export function why({ tier, reason, outcome }) {
  const [pattern, said = ""] = REASONS.find(([pattern]) => pattern.test(reason)) ?? [];
  if (pattern) return reason.replace(pattern, said);
  if (outcome === "failed") return "Jarvis understood, but could not get it done.";
  const usual = outcome === "missed" ? undefined : TIERS.get(tier);
  return usual ?? "These words were not close to any command that Jarvis knows.";
}

/**
 * A line for the command, and one for each thing that it was given.
 * @param {Api.Call} call
 * @param {Api.CommandSummary[]} commands
 * @param {Api.Device[]} devices
 */
export function called({ command, arguments: given }, commands, devices) {
  /** @type {(value: unknown, type?: Api.ParameterType) => string} */
  const worded = (value, type) => {
    if (Array.isArray(value)) return listed(value.map((item) => worded(item, type)));
    if (typeof value === "boolean") return value ? "yes" : "no";
    if (typeof value === "number") return (type === "duration" && duration(value)) || `${value}`;
    if (typeof value !== "string") return worded(Object.values(value ?? {}));
    const device = devices.find(({ id }) => id === value);
    if (device || type === "devices") return device?.name ?? "a device that is gone";
    if (type === "date-time" && Date.parse(value)) return moment(Date.parse(value));
    return /^[a-z]+(_[a-z]+)+$/.test(value) ? value.replaceAll("_", " ") : value;
  };
  const parameters = commands.find(({ name }) => name === command)?.parameters;
  const lines = Object.entries(given).map(([name, value]) => {
    const type = parameters?.find((parameter) => parameter.name === name)?.type;
    return `${type === "duration" ? "Length" : words(name)}: ${worded(value, type)}`;
  });
  return [words(command), ...lines];
}
