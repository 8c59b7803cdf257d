// A part of a screen that loads from the host, and follows it.

import { isAway } from "../host/api.js";
import { on } from "../host/events.js";
import { empty } from "./cards.js";
import { button } from "./controls.js";
import { fill, h } from "./dom.js";
import { explain } from "./format.js";

/** @import { Events } from "../host/events.js" */
/** @import { Children } from "./dom.js" */

/**
 * @template T
 * @param {object} view
 * @param {AbortSignal} view.signal
 * @param {(keyof Events)[]} view.follows The events after which it loads again.
 * @param {() => Promise<T>} view.load
 * @param {(data: T) => Children} view.draw
 */
export function live({ signal, follows, load, draw }) {
  const element = h("div", { class: "flow" }, h("div", { class: "skeleton", "aria-busy": true }));
  /** @type {string | undefined} */
  let drawn;
  let isLoading = false;
  let isStale = false;

  async function loadAndDraw() {
    try {
      const data = await load();
      // Redrawing would pull a control from under a finger, so only news does it.
      const text = JSON.stringify(data) ?? "";
      if (text !== drawn && !signal.aborted) fill(element, draw(data));
      drawn = text;
    } catch (error) {
      if (drawn !== undefined && isAway(error)) return;
      drawn = undefined;
      const retry = button("Try again", refresh);
      const failure = isAway(error)
        ? empty("away", "Jarvis is away", "This will load as soon as it is back.", retry)
        : empty("warning", "This didn’t load", explain(error), retry);
      fill(element, failure);
    }
  }

  /** A burst of events costs two loads at most, and the answers can't cross. */
  async function refresh() {
    isStale = true;
    if (isLoading) return;
    isLoading = true;
    while (isStale && !signal.aborted) {
      isStale = false;
      await loadAndDraw();
    }
    isLoading = false;
  }

  for (const kind of follows) on(kind, refresh, signal);
  on("hello", refresh, signal);
  void refresh();
  return { element, refresh };
}
