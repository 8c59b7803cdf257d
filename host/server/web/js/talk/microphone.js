// The big button. Hold it and let go to send, or tap it to start and tap again.

import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { countdown, explain } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { record } from "./sound.js";

const SHORTEST_HOLD_SECONDS = 0.4;
// The host takes 60.
const LONGEST_SECONDS = 55;

/**
 * @param {(recording: Blob) => void} send
 * @param {AbortSignal} signal
 */
export function microphone(send, signal) {
  const button = h("button", { type: "button", class: "microphone" }, icon("microphone"));
  const [clock, advice] = [h("span", { role: "timer" }), h("span", { class: "hint" })];
  const discard = h(
    "button",
    { type: "button", class: "round", "aria-label": "Discard", click: cancel },
    icon("trash"),
  );
  const status = h("div", { class: "listening" }, discard, clock, advice);
  /** @type {{ seconds: number, stop?: () => Blob } | undefined} */
  let take;

  function show() {
    status.hidden = !take;
    button.ariaLabel = take ? "Send the recording" : "Hold to talk";
    button.classList.toggle("recording", Boolean(take));
    button.style.removeProperty("--level");
  }

  /** @param {string} howToSend */
  async function start(howToSend) {
    /** @type {NonNullable<typeof take>} */
    const mine = (take = { seconds: 0 });
    clock.textContent = "…";
    advice.textContent = howToSend;
    show();
    try {
      mine.stop = await record((seconds, level) => {
        mine.seconds = seconds;
        clock.textContent = countdown(Math.floor(seconds));
        button.style.setProperty("--level", String(Math.min(1, 3 * Math.abs(level))));
        if (seconds >= LONGEST_SECONDS) finish();
      });
      if (take !== mine) mine.stop();
    } catch (error) {
      cancel();
      toast(explain(error));
    }
  }

  function cancel() {
    const recording = take?.stop?.();
    take = undefined;
    show();
    return recording;
  }

  function finish() {
    const recording = cancel();
    if (recording) send(recording);
  }

  button.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    button.setPointerCapture(event.pointerId);
    if (take) finish();
    else void start("Let go to send");
  });
  button.addEventListener("pointerup", () => {
    if (take && take.seconds >= SHORTEST_HOLD_SECONDS) finish();
    else advice.textContent = "Tap again to send";
  });
  button.addEventListener("pointercancel", cancel);
  button.addEventListener("contextmenu", (event) => event.preventDefault());
  // A keyboard or a screen reader clicks with no pointer.
  button.addEventListener("click", ({ detail }) => {
    if (detail !== 0) return;
    if (take) finish();
    else void start("Press again to send");
  });
  signal.addEventListener("abort", cancel);
  show();
  return { button, status };
}
