// Keeping the second tap of a double tap from doing anything.

import { confirm, sheet } from "../ui/sheet.js";

const DOUBLE_TAP_MS = 400;

/** @param {HTMLElement} element It takes no taps for a moment. */
export function steady(element) {
  element.classList.add("steady");
  setTimeout(() => element.classList.remove("steady"), DOUBLE_TAP_MS);
}

/** A sheet rises under the finger, and must not be closed or answered by it. */
const steadyTopSheet = () =>
  steady(/** @type {HTMLElement} */ (document.querySelector("body > dialog:last-of-type")));

/** @type {typeof sheet} */
export function steadySheet(title, build) {
  const closed = sheet(title, build);
  steadyTopSheet();
  return closed;
}

/** @type {typeof confirm} */
export function steadyConfirm(question, work) {
  confirm(question, work);
  steadyTopSheet();
}
