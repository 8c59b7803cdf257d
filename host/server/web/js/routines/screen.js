// Routines, to run and to edit.

import { get, path } from "../host/api.js";
import { isOwner } from "../host/session.js";
import { runRoutine } from "../today/commands.js";
import { badge, card, empty, notice, row } from "../ui/cards.js";
import { button, iconButton } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { capital, moment, words } from "../ui/format.js";
import { live } from "../ui/live.js";
import { editRoutine } from "./editor.js";

/** @import { Screen, Visit } from "../screens.js" */

/** @type {(visit: Visit) => Screen} */
export function routinesScreen({ signal }) {
  const load = () => /** @type {Promise<{ routines: Api.RoutineSummary[] }>} */ (get("/routines"));

  async function create() {
    const taken = (await load()).routines.map(({ name }) => name);
    void editRoutine(null, taken).then(view.refresh);
  }

  /** @param {Api.RoutineSummary} routine */
  async function edit(routine) {
    /** @type {{ text: string }} */
    const { text } = await get(path`/routines/${routine.name}`);
    void editRoutine({ ...routine, text }, []).then(view.refresh);
  }

  /** @param {Api.RoutineSummary} routine */
  function routineCard(routine) {
    const { name, description, phrases, next_run, enabled, steps, error, warnings } = routine;
    const triggers = [
      phrases[0] && `“${capital(phrases[0])}”`,
      routine.when && capital(routine.when),
      next_run && moment(next_run),
    ];
    const element = card(
      row({
        icon: "routine",
        title: words(name),
        detail: triggers.filter(Boolean).join("\n") || description,
        note: !enabled && !error && badge("Off"),
        controls: [
          isOwner() && iconButton("edit", `Edit ${words(name)}`, () => edit(routine)),
          enabled && !error && iconButton("play", `Run ${words(name)}`, () => run(name)),
        ],
      }),
      steps.length > 0 &&
        h(
          "ol",
          { class: "steps" },
          steps.map((step) => h("li", {}, capital(step))),
        ),
      error && notice("warn", "It can’t run", error),
      routine.stopped && notice("warn", "It is stopped", routine.stopped),
      warnings.length > 0 && notice("warn", "Have a look", warnings.join(" ")),
    );
    element.classList.add("routine");
    return element;
  }

  /** @param {{ routines: Api.RoutineSummary[] }} answer */
  function draw({ routines }) {
    if (routines.length > 0) return h("div", { class: "stack" }, routines.map(routineCard));
    const text = "Say “good night”, and have the lights go off and the door lock.";
    return empty(
      "routine",
      "Many things, one phrase",
      text,
      isOwner() && button("Make a routine", create, "primary"),
    );
  }

  const view = live({
    signal,
    follows: ["packages-changed", "routines-changed", "data-changed"],
    load,
    draw,
  });
  return {
    title: "Routines",
    actions: isOwner() && iconButton("add", "New routine", create),
    body: view.element,
  };
}

/** @param {string} name */
async function run(name) {
  const reply = await runRoutine(name);
  if (reply) toast(reply);
}
