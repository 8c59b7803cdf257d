// Saying how something went.

import { h } from "./dom.js";
import { explain } from "./format.js";

const TOAST_MS = 5000;
const UNDO_MS = 12_000;

/**
 * @param {string} text
 * @param {() => unknown} [undo] Offered as a button.
 */
export function toast(text, undo) {
  const element = h("div", { class: "toast" }, h("p", {}, text));
  const button = h("button", { type: "button" }, "Undo");
  const takeBack = async () => {
    await undo?.();
    element.remove();
  };
  button.addEventListener("click", () => attempt(button, takeBack));
  if (undo) element.append(button);
  // News does not take the place of an Undo that is still on offer.
  const offers = undo ? [] : [...document.querySelectorAll(".toast:has(button)")];
  document.getElementById("toasts")?.replaceChildren(element, ...offers);
  setTimeout(() => element.remove(), undo ? UNDO_MS : TOAST_MS);
}

/**
 * Runs what a control does. A failure shows in the form or sheet around it, or else as a toast.
 * @param {HTMLElement} control
 * @param {() => unknown} work
 */
export async function report(control, work) {
  const problem = control.closest("form, dialog")?.querySelector(".problem");
  problem?.replaceChildren();
  try {
    await work();
  } catch (error) {
    if (!problem?.isConnected) return toast(explain(error));
    problem.replaceChildren(explain(error));
    problem.scrollIntoView({ block: "nearest" });
  }
}

/**
 * Like `report`, and the control takes no second tap meanwhile.
 * @param {HTMLElement} control
 * @param {() => unknown} work
 */
export async function attempt(control, work) {
  if (control.classList.contains("busy")) return;
  control.classList.add("busy");
  await report(control, work);
  control.classList.remove("busy");
}

export const problemLine = () => h("p", { class: "problem", role: "alert" });
