// A dialog that rises from the bottom, where the thumb is.

import { buttons } from "./cards.js";
import { button, iconButton } from "./controls.js";
import { h } from "./dom.js";
import { problemLine } from "./feedback.js";
import { steady } from "./steady.js";

/** @import { Children } from "./dom.js" */

/**
 * @param {string} title
 * @param {(close: () => void, signal: AbortSignal) => Children} build
 * @returns {Promise<void>} Resolves when it closes.
 */
export function sheet(title, build) {
  const life = new AbortController();
  const dialog = h("dialog", { "aria-label": title });
  const close = () => dialog.close();
  const head = h(
    "div",
    { class: "sheet-head" },
    h("h2", {}, title),
    iconButton("close", "Close", close),
  );
  dialog.append(h("div", { class: "sheet stack" }, head, problemLine(), build(close, life.signal)));
  // A stray tap beside it must not cost anyone what they have typed.
  let isEdited = false;
  dialog.addEventListener("input", () => (isEdited = true));
  dialog.addEventListener("click", (event) => event.target === dialog && !isEdited && close());
  window.addEventListener("hashchange", close, { signal: life.signal });
  document.body.append(dialog);
  dialog.showModal();
  // It rises under the finger, and must not be closed or answered by a second tap.
  steady(dialog);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      life.abort();
      dialog.remove();
      resolve();
    });
  });
}

/**
 * Asks first, and stays open if `work` fails.
 * @param {{ title: string, text: string, verb: string, style?: string }} question
 * @param {() => unknown} work
 */
export function confirm({ title, text, verb, style = "destructive" }, work) {
  void sheet(title, (close) => {
    const agree = async () => {
      await work();
      close();
    };
    return [h("p", {}, text), buttons(button("Cancel", close), button(verb, agree, style))];
  });
}
