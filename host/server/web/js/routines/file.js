// A routine's TOML, for those routines that the form can show without losing anything.

/**
 * @typedef {object} Simple
 * @property {string} description
 * @property {string[]} phrases
 * @property {string} time Such as 07:30, or empty.
 * @property {string[]} days From `mon` to `sun`. None is every day.
 * @property {string} room
 * @property {string} reply
 * @property {boolean} enabled
 * @property {string[]} sentences
 */

const DAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

/** @returns {Simple} */
export const blank = () => ({
  description: "",
  phrases: [],
  time: "",
  days: [],
  room: "",
  reply: "",
  enabled: true,
  sentences: [],
});

/** @param {Simple} routine */
export function toToml({ description, phrases, time, days, room, reply, enabled, sentences }) {
  const [hour, minute] = time.split(":").map(Number);
  const schedule = time && `${minute} ${hour} * * ${days.join(",") || "*"}`;
  // JSON's strings, and arrays of them, are TOML too.
  const lines = Object.entries({ description, phrases, schedule, room, reply })
    .filter(([, value]) => value.length > 0)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  if (!enabled) lines.push("enabled = false");
  const steps = sentences.flatMap((sentence) => [
    "",
    "[[steps]]",
    `sentence = ${JSON.stringify(sentence)}`,
  ]);
  return [...lines, ...steps, ""].join("\n");
}

/**
 * Null if it has a comment, a command step, or anything else that only the text can hold.
 * @param {string} text
 */
export function fromToml(text) {
  const routine = blank();
  const [head = [], ...steps] = text.split(/^\[\[steps\]\]\s*$/m).map(pairs);
  for (const [key, value] of head) {
    const isText = typeof value === "string";
    if ((key === "description" || key === "room" || key === "reply") && isText)
      routine[key] = value;
    else if (key === "phrases" && Array.isArray(value)) routine.phrases = value;
    else if (key === "enabled" && typeof value === "boolean") routine.enabled = value;
    else if (key === "schedule" && isText && readSchedule(value))
      Object.assign(routine, readSchedule(value));
    else return null;
  }
  for (const [[key, value] = [], ...others] of steps) {
    if (key !== "sentence" || typeof value !== "string" || others.length > 0) return null;
    routine.sentences.push(value);
  }
  return routine;
}

/**
 * A line that is not `key = JSON` gives a pair with no key.
 * @param {string} table
 * @returns {[string?, unknown?][]}
 */
function pairs(table) {
  return table
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => {
      const [, key, value = ""] = /^\s*(\w+)\s*=(.*?)\s*$/.exec(line) ?? [];
      try {
        return [key, JSON.parse(value)];
      } catch {
        return [];
      }
    });
}

/** @param {string} cron */
function readSchedule(cron) {
  const [, minute, hour, names = ""] = /^(\d\d?) (\d\d?) \* \* (\S+)$/.exec(cron) ?? [];
  const days = names === "*" ? [] : names.split(",");
  if (!minute || !hour || !days.every((day) => DAYS.includes(day))) return null;
  return { time: `${hour.padStart(2, "0")}:${minute.padStart(2, "0")}`, days };
}
