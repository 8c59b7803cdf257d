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

/**
 * An owner may have renamed this phone, or changed its person or role.
 * @param {Api.Client} client
 */
export async function become(client) {
  current = { ...credential(), client };
  await storage.write("credential", current);
}

export const isOwner = () => current?.client.role === "owner";

/** A child's or a guest's phone, which lets nobody in. */
export const isRestricted = () => ["child", "guest"].includes(current?.client.role ?? "");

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
