// Routines and triggers, to run and to edit.

import { isOwner } from "../host/session.js";
import { badge, card, empty, hint, notice, row } from "../ui/cards.js";
import { button, iconButton, toggle } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { capital, whoseClock } from "../ui/format.js";
import { live } from "../ui/live.js";
import { steady } from "../ui/steady.js";
import { startOf } from "./describe.js";
import { createRoutine, editRoutine } from "./editor.js";
import { runRoutine } from "./run.js";
import { amend, list, restart, withoutPlace } from "./store.js";

/** @import { Screen, Visit } from "../screens.js" */

const KINDS = /** @type {const} */ ({
  routine: {
    tab: "Routines",
    href: "#routines",
    title: "Many things, one phrase",
    text: "Say “good night”, and have the lights go off and the door lock.",
  },
  trigger: {
    tab: "Triggers",
    href: "#routines?show=triggers",
    title: "When this, do that",
    text: "Have the hall light come on when the door opens, or the blinds close at sunset.",
  },
});

/** @type {(visit: Visit) => Screen} */
export function routinesScreen({ signal, query }) {
  const kind = query.get("show") === "triggers" ? "trigger" : "routine";
  const create = () => createRoutine(kind);
  const load = async () =>
    (await list()).filter(({ when }) => Boolean(when) === (kind === "trigger"));

  /** @param {Api.RoutineSummary[]} routines */
  function draw(routines) {
    if (routines.length === 0) {
      const make = isOwner() && button(`Make a ${kind}`, create, "primary");
      return empty("routine", KINDS[kind].title, KINDS[kind].text, make);
    }
    const clock = routines.some(({ next_run, when }) => next_run || when) && whoseClock();
    const cards = routines.map((routine) => routineCard(routine, () => steady(view.element)));
    return [h("div", { class: "stack" }, cards), clock && hint(clock)];
  }

  const view = live({
    signal,
    follows: ["packages-changed", "routines-changed", "alert", "devices-changed", "home-changed"],
    load,
    draw,
  });
  const tabs = Object.entries(KINDS).map(([name, { tab, href }]) =>
    h(
      "a",
      { href, "aria-current": name === kind && "page", "aria-label": `Show ${tab.toLowerCase()}` },
      tab,
    ),
  );
  return {
    title: "Routines",
    actions: isOwner() && iconButton("add", `New ${kind}`, create),
    body: [h("div", { class: "segments" }, tabs), view.element],
  };
}

/**
 * @param {Api.RoutineSummary} routine
 * @param {() => void} onTap For a tap that must not be taken twice.
 */
function routineCard(routine, onTap) {
  const { name, title, when, enabled, steps, error, warnings, stopped } = routine;
  const hasSwitch = Boolean(when) && isOwner();

  /** @param {boolean} isOn */
  async function turn(isOn) {
    onTap();
    if (!(await amend(name, { enabled: isOn ? undefined : false })))
      throw new Error(
        "Its file has notes that a switch would lose. Edit it, and set enabled there.",
      );
  }

  function run() {
    onTap();
    return runRoutine(routine);
  }

  const start = () => restart(name).then(() => toast(`“${title}” is started again.`));
  const lines = steps.length > 0 || error ? steps : ["tell you"];
  const element = card(
    row({
      icon: when ? undefined : "routine",
      title,
      detail: startOf(routine).join("\n") || (!when && routine.description),
      note: !enabled && !error && !hasSwitch && badge("Off"),
      controls: [
        isOwner() && iconButton("edit", `Edit ${title}`, () => editRoutine(routine)),
        hasSwitch && toggle(title, enabled, turn),
        !when && enabled && !error && iconButton("play", `Run ${title}`, run),
      ],
    }),
    lines.length > 0 &&
      h(
        "ol",
        { class: "steps" },
        lines.map((step) => h("li", {}, capital(step))),
      ),
    error && notice("warn", "It can’t run", capital(withoutPlace(error))),
    stopped &&
      notice(
        "warn",
        "It is stopped",
        whyStopped(stopped),
        isOwner() && button("Start it again", start),
      ),
    warnings.length > 0 && notice("warn", "Have a look", warnings.map(withoutPlace).join(" ")),
  );
  element.classList.add("routine");
  return element;
}

/**
 * The host's cure is to save a file, which here is a button.
 * @param {string} cause
 */
const whyStopped = (cause) => withoutPlace(cause).replace(/ [^.]*\bsave\b[^.]*\.$/i, "");
