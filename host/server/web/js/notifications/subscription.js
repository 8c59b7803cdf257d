// This phone's subscription with its browser's push service, which the host is told of.

import { get, send } from "../host/api.js";
import { fromBase64 } from "../host/crypto.js";
import { registration } from "../host/offline.js";
import * as storage from "../host/storage.js";

// The service worker reads it too.
const WANTED = "notifies";

const BLOCKED =
  "They are blocked. Allow notifications for Jarvis in this phone’s or this browser’s settings.";

/** @returns {Promise<Api.PushState>} */
const hostsSide = () => get("/me/push");

/** Why this phone can't have notifications, if it can't. */
export async function obstacle() {
  // Only Safari on an iPhone or iPad has this.
  if ("standalone" in navigator && !navigator.standalone)
    return "On an iPhone or iPad, add Jarvis to the home screen first, and open it from there.";
  if (!("PushManager" in window && "Notification" in window))
    return "This browser can’t show them. A private tab or an old version may be why.";
  if (!(await registration()))
    return "This phone must trust the home’s certificate first. See “Set up this phone”.";
  return Notification.permission === "denied" ? BLOCKED : undefined;
}

/** `hasLapsed` if they went off with nobody asking. */
export async function state() {
  const isOn = (await hostsSide()).endpoint !== null && Notification.permission === "granted";
  return { isOn, hasLapsed: !isOn && Boolean(await storage.read(WANTED)) };
}

/** Call it from a tap: only then may a phone ask for permission. */
export async function turnOn() {
  const permission = await Notification.requestPermission();
  if (permission !== "granted")
    throw new Error(permission === "denied" ? BLOCKED : "They stay off until you allow them.");
  // The push service may have forgotten one that the browser still holds.
  await unsubscribe();
  await subscribe(await hostsSide());
  await storage.write(WANTED, true);
}

export async function turnOff() {
  await send("DELETE", "/me/push");
  await storage.remove(WANTED);
  await unsubscribe();
}

/** Subscribes afresh if the browser's subscription or the home's key has changed. */
export async function renew() {
  if (!(await storage.read(WANTED)) || Notification.permission !== "granted") return;
  const host = await hostsSide();
  if (host.endpoint === null) return;
  const key = (await current())?.options.applicationServerKey;
  if (key && String(new Uint8Array(key)) !== String(fromBase64(host.key))) await unsubscribe();
  await subscribe(host);
}

const current = async () => (await registration())?.pushManager.getSubscription();

// It is enough that the host sends nothing more.
const unsubscribe = async () => (await current())?.unsubscribe().catch(() => null);

/**
 * A browser gives the subscription that it has, if it has one.
 * @param {Api.PushState} host
 */
async function subscribe({ key, endpoint }) {
  const options = { userVisibleOnly: true, applicationServerKey: fromBase64(key) };
  const subscription = await (
    await registration()
  )?.pushManager
    .subscribe(options)
    .catch((cause) => {
      const message =
        "This browser’s push service didn’t answer. It needs the internet, and some browsers have it turned off.";
      throw new Error(message, { cause });
    });
  if (subscription && subscription.endpoint !== endpoint)
    await send("PUT", "/me/push", subscription.toJSON());
}
