// Pressing what a package offers, and what comes of it.

import { HostError, path, send } from "../host/api.js";
import { emit } from "../host/events.js";
import { room } from "../host/preferences.js";
import { toast } from "../ui/feedback.js";
import { plain } from "../ui/plain.js";
import { confirm } from "../ui/sheet.js";

/** @typedef {{ package: string, card: string, item?: string }} Place */

const PATIENCE_MS = 30_000;

/**
 * @param {Place} place
 * @param {{ label: string, action: string }} control
 * @param {Record<string, unknown>} [values]
 */
export const press = ({ package: name, card, item }, { label, action }, values = {}) =>
  post(name, label, { press: { card, item, action, values } });

/**
 * @param {string} name The package's.
 * @param {string} label
 * @param {{ press: object } | { ticket: string }} deed
 */
async function post(name, label, deed) {
  try {
    const body = { ...deed, room: room() || undefined };
    /** @type {Api.Receipt} */
    const { message, undo } = await send("POST", path`/cards/${name}`, body, {
      patience: PATIENCE_MS,
    });
    const takeBack = undo ? () => post(name, "Undo", { ticket: undo }) : undefined;
    toast(plain(message) || "Done.", takeBack);
  } catch (error) {
    if (!(error instanceof HostError && error.code === "unconfirmed" && error.ticket)) throw error;
    const { message, ticket } = error;
    confirm({ title: label, text: plain(message), verb: "Yes", style: "primary" }, () =>
      post(name, label, { ticket }),
    );
  } finally {
    // The event stream may be down, and a card may show more than its package stores.
    emit("cards-changed", { package: name });
  }
}
