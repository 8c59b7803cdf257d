// Timers, counting down.

import { card, section } from "../ui/cards.js";
import { action, field, form, iconButton, input } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { capital, countdown, dotted, duration } from "../ui/format.js";
import { live } from "../ui/live.js";
import { sheet } from "../ui/sheet.js";
import { perform, read } from "./commands.js";

/** @typedef {{ label: string | null, room: string | null, length: number, seconds_left: number, paused: boolean }} Timer */

const PRESET_MINUTES = [1, 5, 10, 30];

/** @param {AbortSignal} signal */
export function timers(signal) {
  /** @type {(() => void)[]} */
  let ticks = [];
  const ticking = setInterval(() => ticks.forEach((tick) => tick()), 250);
  signal.addEventListener("abort", () => clearInterval(ticking));

  /** @param {{ timers: Timer[] } | null} data */
  function draw(data) {
    const views = data?.timers.map(timerView) ?? [];
    ticks = views.map(({ tick }) => tick);
    const presets = PRESET_MINUTES.map((minutes) =>
      action(
        { class: "button", "aria-label": `Start a ${minutes} min timer` },
        () => perform("set_timer", { seconds: minutes * 60 }),
        `${minutes} min`,
      ),
    );
    const content = h(
      "div",
      { class: "stack tight" },
      views.length > 0 && card(views.map(({ element }) => element)),
      h("div", { class: "presets" }, presets),
    );
    return data && section("Timers", content, iconButton("add", "New timer", newTimer));
  }
  const load = () => /** @type {Promise<{ timers: Timer[] } | null>} */ (read("check_timers"));
  return live({ signal, follows: ["data-changed", "scheduled"], load, draw }).element;
}

/** @param {Timer} timer */
function timerView({ label, room, length, seconds_left, paused }) {
  const name = label ? capital(label) : `${duration(length)} timer`;
  const run = (/** @type {string} */ command) => () =>
    perform(command, { label: label ?? undefined, length }, room);
  const [clock, bar] = [h("span", { class: "clock", role: "timer" }), h("div", { class: "bar" })];
  const ends = Date.now() + seconds_left * 1000;
  function tick() {
    const left = paused ? seconds_left : Math.max(0, Math.ceil((ends - Date.now()) / 1000));
    clock.textContent = countdown(left);
    bar.style.setProperty("--filled", String(Math.min(1, left / length)));
  }
  tick();
  const element = h(
    "div",
    { class: "row timer", "data-paused": paused },
    h(
      "span",
      { class: "lines" },
      h("span", { class: "detail" }, dotted(name, room, paused && "Paused")),
      clock,
    ),
    paused
      ? iconButton("play", `Resume ${name}`, run("resume_timer"))
      : iconButton("pause", `Pause ${name}`, run("pause_timer")),
    iconButton("close", `Cancel ${name}`, run("cancel_timer")),
    bar,
  );
  return { element, tick };
}

function newTimer() {
  const minutes = input({
    type: "number",
    inputmode: "decimal",
    min: 0.1,
    step: "any",
    required: true,
    autofocus: true,
  });
  const label = input({ placeholder: "Pasta" });
  void sheet("New timer", (close) => {
    const timer = () => ({
      seconds: Math.round(minutes.valueAsNumber * 60),
      label: label.value || undefined,
    });
    return form(
      "Start",
      () => perform("set_timer", timer()).then(close),
      field("Minutes", minutes),
      field("Name", label),
    );
  });
}
