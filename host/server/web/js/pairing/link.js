// Pairing links, and what the host says of one.

import { HostError, send } from "../host/api.js";
import { deriveKeys } from "../host/crypto.js";

/** @param {string} link */
export const secretIn = (link) => /#pair=([\w-]{43})\s*$/.exec(link)?.[1];

/**
 * For a `catch`: null if the host does not know the link or the token.
 * @param {unknown} error
 */
export function ifUnknown(error) {
  if (error instanceof HostError && error.code === "unauthorized") return null;
  throw error;
}

/**
 * What a link would make, or null if it is used or old.
 * @param {string} secret
 */
export async function preview(secret) {
  const { proof } = await deriveKeys(secret);
  const asking = send("POST", "/pair/preview", { proof }, { token: "" });
  return /** @type {Api.Invited | null} */ (await asking.catch(ifUnknown));
}
