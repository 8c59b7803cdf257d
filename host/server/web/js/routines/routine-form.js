// The form for a routine that starts on a phrase or at a time.

import { field, input, weekdays } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { twoDigits, whoseClock } from "../ui/format.js";
import { hint } from "../ui/cards.js";
import { description, enabled, room, steps } from "./common.js";
import { textOf, together } from "./parts.js";

/** @import { Part } from "./parts.js" */

const DAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/** @type {import("./editor.js").Form} */
export function routineForm(keys, title, devices) {
  const name = input({ value: title, required: true, maxlength: 100, placeholder: "Good night" });
  const phrases = h("textarea", { rows: 2, placeholder: "good night" }, keys.phrases?.join("\n"));
  const reply = input({ value: keys.reply, placeholder: "Sleep well." });
  const lines = () => phrases.value.split("\n").flatMap((value) => textOf({ value }) ?? []);
  const whole = together(keys, [
    { element: field("Name", name), keys: () => ({ title: textOf(name) }) },
    description(keys),
    {
      element: field("When I say", phrases, "One phrase on each line."),
      keys: () => ({ phrases: lines() }),
    },
    schedule(keys.schedule),
    steps(keys, devices),
    { element: field("Then say", reply), keys: () => ({ reply: textOf(reply) }) },
    room(keys, "Wherever it is asked for"),
    enabled(keys),
  ]);
  function fault() {
    const now = whole.keys();
    const doesNothing = !now.steps && !(now.reply && (now.speak || now.notify));
    return whole.fault() || (doesNothing && "Give it something to do.");
  }
  return { ...whole, fault };
}

/** @type {(cron: string | undefined) => Part} */
function schedule(cron) {
  const daily = cron ? readSchedule(cron) : { time: "", days: [] };
  if (!daily) {
    const text = "It also has a schedule that this form can’t show, which stays as it is.";
    return { element: hint(text), keys: () => ({}) };
  }
  const time = input({ type: "time", value: daily.time });
  const days = weekdays("Only on", daily.days);
  return {
    element: [field("Or at", time, whoseClock()), days.element],
    keys() {
      const [hour, minute] = time.value.split(":").map(Number);
      const written = `${minute} ${hour} * * ${days.chosen().join(",") || "*"}`;
      return { schedule: time.value ? written : undefined };
    },
    fault: () =>
      !time.value && days.chosen().length > 0 && "Those days need a time. Give one, or clear them.",
  };
}

/**
 * Null unless it is one time of day, on days that are given by name.
 * @param {string} cron
 */
function readSchedule(cron) {
  const [, minute, hour, names = ""] = /^(\d\d?) (\d\d?) \* \* (\S+)$/.exec(cron) ?? [];
  const spans = (names === "*" ? [] : names.split(",")).map((span) => {
    const [first = "", last = first, ...more] = span.split("-");
    const from = DAYS.indexOf(first);
    return from < 0 || more.length > 0 ? [] : DAYS.slice(from, DAYS.indexOf(last, from) + 1);
  });
  if (!minute || !hour || spans.some((days) => days.length === 0)) return null;
  return { time: [hour, minute].map(Number).map(twoDigits).join(":"), days: spans.flat() };
}
