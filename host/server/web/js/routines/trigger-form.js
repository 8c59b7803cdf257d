// The form for a trigger: a routine that starts when something happens.

import { field, input } from "../ui/controls.js";
import { description, enabled, room, steps } from "./common.js";
import { condition, occasion, singly } from "./occasions.js";
import { flag, isSame, tableList, textOf, together } from "./parts.js";

/** @import { Keys, Part } from "./parts.js" */

/** What the description of a trigger that was asked for in words says back. */
const SAID_BACK = ["when", "if", "steps", "reply", "notify", "once", "room"];

/** @type {import("./editor.js").Form} */
export function triggerForm(keys, title, devices) {
  /** @type {(keys: Keys) => string} */
  const nameFor = ({ when }) => (when ? occasion(when[0], devices).words().slice(0, 100) : "");
  // A name that only says what starts it has to follow that.
  const isNamed = keys.title ? keys.title !== nameFor(keys) : Boolean(title) && !keys["made-by"];
  const name = input({ value: isNamed ? title : "", maxlength: 100 });

  const whole = together(keys, [
    tableList({
      key: "when",
      legend: "When",
      noun: "event",
      more: "Or when…",
      tables: keys.when ?? [{}],
      edit: (table) => occasion(table, devices),
    }),
    tableList({
      key: "if",
      legend: "Only if",
      noun: "condition",
      tables: (keys.if ?? []).flatMap(singly),
      edit: (table) => condition(table, devices),
    }),
    steps(keys, devices),
    telling(keys),
    room(keys, "No particular room"),
    {
      element: field("Name", name, "Leave it empty to name it after what starts it."),
      keys: () => ({ title: textOf(name) }),
    },
    description(keys),
    flag(keys, { key: "once", title: "Only the next time" }),
    enabled(keys),
  ]);

  function current() {
    const now = whole.keys();
    const hasChanged = (/** @type {string} */ key) => !isSame(now[key], keys[key]);
    const isOutdated = isNamed || ["when", "once"].some(hasChanged);
    if (!textOf(name) && isOutdated) now.title = nameFor(now);
    if (keys["made-by"] && SAID_BACK.some(hasChanged)) now.description = undefined;
    return now;
  }

  function fault() {
    const now = current();
    if (!now.when) return "Say what starts it.";
    if (now.if?.some((/** @type {Keys} */ { days }) => days?.length === 0))
      return "Choose some days, or remove that condition.";
    const tells = now.reply && (now.notify || now.speak);
    return !now.steps && !tells && "Give it something to do, or something to tell you.";
  }

  return { element: whole.element, keys: current, fault };
}

/** @type {(keys: Keys) => Part} */
function telling(keys) {
  const detail = "With an alert, which is spoken and sent to phones.";
  const notify = flag(keys, { key: "notify", title: "Tell me", detail });
  const reply = input({ value: keys.reply, placeholder: "The washing is done." });
  const message = field("Message", reply);
  const follow = () => (message.hidden = !notify.keys().notify && !keys.speak);
  notify.element.addEventListener("input", follow);
  follow();
  return {
    element: [notify.element, message],
    keys: () => ({ ...notify.keys(), reply: textOf(reply) }),
  };
}
