// Who this phone is to the host.

import * as storage from "./storage.js";

/** @typedef {{ token: string, key: CryptoKey, client: Api.Client }} Credential */

const UNPAIRED = "unpaired";

/** @type {Credential | undefined} */
let current;

export async function restore() {
  current = await storage.read("credential");
  return current;
}

/** @param {Credential} credential */
export async function begin(credential) {
  await storage.clear();
  await storage.write("credential", credential);
  current = credential;
}

export function credential() {
  if (!current) throw new Error("This phone is not paired.");
  return current;
}

export const isOwner = () => current?.client.role === "owner";

/** Forgets everything and starts again at the pairing screen. */
export async function end() {
  // Another tab may have paired again, and its credential must stay.
  const stored = /** @type {Credential | undefined} */ (await storage.read("credential"));
  if (stored?.token === current?.token) {
    await storage.clear();
    localStorage.clear();
  }
  sessionStorage.setItem(UNPAIRED, "yes");
  history.replaceState(null, "", "/");
  location.reload();
}

export function wasJustUnpaired() {
  const was = sessionStorage.getItem(UNPAIRED) !== null;
  sessionStorage.removeItem(UNPAIRED);
  return was;
}
