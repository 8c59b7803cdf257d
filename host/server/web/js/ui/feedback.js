// Saying how something went.

import { h } from "./dom.js";
import { explain } from "./format.js";

const TOAST_MS = 5000;

/** @param {string} text */
export function toast(text) {
  const element = h("p", { class: "toast" }, text);
  document.getElementById("toasts")?.replaceChildren(element);
  setTimeout(() => element.remove(), TOAST_MS);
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
