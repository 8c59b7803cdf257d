// From an empty home to a working one, in steps that can each be skipped.

import { send } from "../host/api.js";
import { talkScreen } from "../talk/screen.js";
import { buttons, empty, hint } from "../ui/cards.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { steady } from "../ui/steady.js";
import { placeForm } from "./home.js";
import { hubsStep } from "./hubs.js";
import { modelsPanel, modelsProgress } from "./models.js";
import { placingStep } from "./placing.js";
import { satellitesStep } from "./satellites.js";
import { suggestion } from "./speaking.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @import { Children } from "../ui/dom.js" */

/**
 * @typedef {object} Step
 * @property {string} name
 * @property {string} title
 * @property {string} lead
 * @property {(signal: AbortSignal, next: () => unknown) => Children} draw
 */

/** @type {[Step, ...Step[]]} */
const STEPS = [
  {
    name: "place",
    title: "Where is your home?",
    lead: "Welcome. A few steps get Jarvis working, and you can skip any of them.",
    draw: (signal, next) => placeForm(signal, "Save and go on", next),
  },
  {
    name: "models",
    title: "Ears and a voice",
    lead: "Jarvis listens and speaks on your own computer, with models that it downloads once.",
    draw: (signal) =>
      modelsPanel(signal, empty("check", "They are all here", "There is nothing to fetch.")),
  },
  {
    name: "hubs",
    title: "Find your devices",
    lead: "Connect a hub, or the brands of your lights, plugs and TVs.",
    draw: hubsStep,
  },
  {
    name: "satellites",
    title: "Add satellites",
    lead: "A satellite is a small speaker that hears you in another room. Jarvis works without any.",
    draw: satellitesStep,
  },
  {
    name: "rooms",
    title: "Put devices in rooms",
    lead: "Then “the lights” means those of the room you are in. Choose a room, and tap what is in it.",
    draw: placingStep,
  },
  {
    name: "speak",
    title: "Say something",
    lead: "Hold the microphone, say this, and let go.",
    draw: suggestion,
  },
];

/** @type {(visit: Visit) => Screen} */
export function firstRunScreen({ signal, query }) {
  const step = STEPS.find(({ name }) => name === query.get("step")) ?? STEPS[0];
  const index = STEPS.indexOf(step);
  const [previous, next] = [STEPS[index - 1], STEPS[index + 1]];
  const onward = () => (next ? go(next) : finish());
  const talk = next ? undefined : talkScreen({ signal, query: new URLSearchParams() });

  const moves = [
    previous && button("Previous", () => go(previous), "plain"),
    next ? button("Next", onward) : button("Finish", finish, "primary"),
  ].flatMap((move) => move ?? []);
  // They are in the same place on every step, where a double tap would skip one.
  moves.forEach(steady);

  const marks = STEPS.map((_, at) => h("i", { class: at <= index && "reached" }));
  return {
    title: "Set up",
    actions: next && button("Skip the rest", finish, "plain small"),
    body: [
      h(
        "div",
        { class: "stack tight step-head" },
        h("div", { class: "step-marks" }, marks),
        hint(`Step ${index + 1} of ${STEPS.length}`),
        h("h2", {}, step.title),
        h("p", {}, step.lead),
      ),
      ...[step.draw(signal, onward)].flat(),
      talk && h("div", { class: "first-talk" }, talk.body),
      talk && modelsPanel(signal),
      // Docked, Skip would hide the form's own button.
      !previous && button("Skip", onward, "plain"),
    ],
    dock:
      previous &&
      h(
        "div",
        { class: "stack tight" },
        talk ? talk.dock : step.name !== "models" && modelsProgress(signal),
        buttons(moves),
      ),
  };
}

/** @param {Step} step */
const go = ({ name }) => (location.hash = `#first-run?step=${name}`);

async function finish() {
  await send("PATCH", "/home", { is_new: false });
  location.hash = "#talk";
}
