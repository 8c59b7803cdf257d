// Alarms and reminders.

import { card, hint, row, section } from "../ui/cards.js";
import { field, form, iconButton, input, weekdays } from "../ui/controls.js";
import { capital, day, dotted, timeOfDay, twoDigits } from "../ui/format.js";
import { live } from "../ui/live.js";
import { sheet } from "../ui/sheet.js";
import { perform, read } from "./commands.js";

/** @typedef {{ kind: "alarm" | "reminder", text: string | null, repeat: string[], room: string | null, next: number }} Entry */
/** @typedef {{ entries: Entry[] } | null} Entries */

const REPEATS = new Map([
  ["mon tue wed thu fri sat sun", "Every day"],
  ["mon tue wed thu fri", "Weekdays"],
  ["sat sun", "Weekends"],
]);

/** @param {AbortSignal} signal */
export function alarms(signal) {
  async function load() {
    const both = /** @type {Entries[]} */ (
      await Promise.all([read("check_alarms"), read("check_reminders")])
    );
    return both[0]
      ? both.flatMap((data) => data?.entries ?? []).sort((a, b) => a.next - b.next)
      : null;
  }
  /** @param {Entry[] | null} entries */
  function draw(entries) {
    const content = entries?.length
      ? card(entries.map(entryRow))
      : hint("None. Try “wake me at 7 on weekdays”.");
    return (
      entries &&
      section("Alarms and reminders", content, iconButton("add", "New alarm or reminder", newEntry))
    );
  }
  return live({ signal, follows: ["data-changed", "scheduled"], load, draw }).element;
}

/** @param {Entry} entry */
function entryRow({ kind, text, repeat, room, next }) {
  const when = REPEATS.get(repeat.join(" ")) ?? (repeat.map(capital).join(", ") || day(next));
  const which = {
    time: withOffset(new Date(next)),
    [kind === "alarm" ? "label" : "text"]: text ?? undefined,
  };
  return row({
    icon: kind === "alarm" ? "alarm" : "bell",
    title: dotted(timeOfDay(next), text && capital(text)),
    detail: dotted(when, room),
    controls: iconButton("close", `Cancel the ${timeOfDay(next)} ${kind}`, () =>
      perform(`cancel_${kind}`, which),
    ),
  });
}

function newEntry() {
  const time = input({ type: "time", required: true });
  const text = input({ placeholder: "Water the ferns" });
  const days = weekdays("Repeat");
  function set() {
    const at = new Date();
    const [hours = 0, minutes] = time.value.split(":").map(Number);
    if (at.setHours(hours, minutes, 0, 0) <= Date.now()) at.setDate(at.getDate() + 1);
    const when = {
      time: withOffset(at),
      repeat: days.chosen().length > 0 ? days.chosen() : undefined,
    };
    return text.value.trim()
      ? perform("set_reminder", { ...when, text: text.value })
      : perform("set_alarm", when);
  }
  void sheet("New alarm or reminder", (close) =>
    form(
      "Set",
      () => set().then(close),
      field("Time", time),
      field("Remind me to", text, "Leave it empty for an alarm."),
      days.element,
    ),
  );
}

/**
 * Such as 2027-03-02T07:00:00+01:00.
 * @param {Date} date
 */
function withOffset(date) {
  const ahead = -date.getTimezoneOffset();
  const wallClock = new Date(date.getTime() + ahead * 60_000).toISOString().slice(0, 19);
  const size = Math.abs(ahead);
  return `${wallClock}${ahead < 0 ? "-" : "+"}${twoDigits(Math.floor(size / 60))}:${twoDigits(size % 60)}`;
}
