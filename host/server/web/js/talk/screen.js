// Typing and speaking to Jarvis.

import { send } from "../host/api.js";
import { on } from "../host/events.js";
import { home } from "../host/home.js";
import { room, setRoom } from "../host/preferences.js";
import { action, iconButton, input, select } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { reveal, say, thread } from "./conversation.js";
import { microphone } from "./microphone.js";

/** @import { Screen, Visit } from "../screens.js" */
/** @import { IconName } from "../ui/icons.js" */

/** @type {[IconName, string][]} */
const SUGGESTIONS = [
  ["light", "Which lights are on?"],
  ["timer", "Set a timer for 10 minutes"],
  ["list", "What’s on the shopping list?"],
  ["scene", "Tell me a joke"],
];

/** @type {(visit: Visit) => Screen} */
export function talkScreen({ signal }) {
  requestAnimationFrame(reveal);
  return {
    title: "Talk",
    actions: roomChoice(signal),
    body: [greeting(), thread],
    dock: composer(signal),
  };
}

function greeting() {
  const hour = new Date().getHours();
  const part = hour < 4 || hour >= 18 ? "evening" : hour < 12 ? "morning" : "afternoon";
  return h(
    "div",
    { class: "greeting" },
    h("h2", {}, `Good ${part}.`),
    h("p", {}, "Hold the microphone and speak, or try one of these."),
    SUGGESTIONS.map(([name, text]) =>
      action(
        { class: "suggestion", "data-once": true },
        () => say({ text }, text),
        icon(name),
        text,
      ),
    ),
  );
}

/** @param {AbortSignal} signal */
function composer(signal) {
  const box = input({
    placeholder: "Ask Jarvis",
    "aria-label": "Message",
    enterkeyhint: "send",
    maxlength: 1000,
  });
  const voice = microphone((recording) => say(recording, "…"), signal);
  const stop = iconButton("stop", "Stop answering", () => send("DELETE", "/turns"));
  stop.classList.add("stop");
  const submit = h("button", { class: "send", "aria-label": "Send" }, icon("send"));
  const element = h("form", { class: "composer" }, voice.status, box, stop, submit, voice.button);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    const text = box.value.trim();
    box.value = "";
    if (text) void say({ text }, text);
  });
  return element;
}

/** @param {AbortSignal} signal */
function roomChoice(signal) {
  const element = h("div", { class: "room-choice" });
  let drawn = "";
  function draw() {
    const { rooms, room: hosts } = home();
    const names = [...new Set([...rooms, room()])].filter(Boolean);
    const options = [["", hosts ? `${hosts} (Jarvis)` : "No room"], ...names.map((name) => [name])];
    // Redrawing would close it under a finger.
    if (drawn === JSON.stringify(options)) return;
    drawn = JSON.stringify(options);
    const choice = select(options, room());
    choice.ariaLabel = "The room that you are in";
    choice.addEventListener("change", () => setRoom(choice.value));
    fill(element, icon("place"), choice);
  }
  draw();
  on("home-known", draw, signal);
  return element;
}
