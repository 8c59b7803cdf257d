// The part of the service worker that shows notifications, and acts on them with no page open.
// It is a classic script, which every browser takes, so it can import none of the app's modules.

/// <reference path="./js/host/wire.d.ts" />

/**
 * What a notification carries.
 * @typedef {object} Kept
 * @property {Api.PushNotice} notice
 * @property {string} key So that a button whose answer was lost can be pressed again.
 */

const scope = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const DISMISS = "dismiss";
// A lock screen gives a title one line.
const LONGEST_TITLE = 40;
const PATIENCE_MS = 8000;
const UNREACHABLE = "Jarvis can’t be reached. Join your home network, then try again.";

scope.addEventListener("push", (event) => {
  const kept = { notice: event.data?.json(), key: crypto.randomUUID() };
  event.waitUntil(show(kept).then(() => tellPages("shown")));
});

scope.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(event.action ? act(event.notification.data, event.action) : openToday());
});

// If this fails, the app sees to it when it is next opened.
scope.addEventListener("pushsubscriptionchange", (event) => event.waitUntil(resubscribe()));

/**
 * @param {Kept} kept
 * @param {string} [trouble] Why its button did nothing.
 */
async function show(kept, trouble) {
  const { message, package: name, id, rings, room, buttons, raised } = kept.notice;
  const actions = [
    { action: DISMISS, title: rings ? "Stop" : "Dismiss" },
    ...buttons.map(({ label }, place) => ({ action: String(place), title: label })),
  ];
  const text = await withoutAdvice(message);
  const [title, body] = text.length > LONGEST_TITLE ? ["Jarvis", text] : [text, room];
  const options = {
    body: [trouble && (await withoutAdvice(trouble)), body].filter(Boolean).join("\n"),
    icon: "/icons/icon-192.png",
    tag: id ? `${name}/${id}` : message,
    // A snoozed alarm comes back under the same tag, and must be heard again.
    renotify: true,
    requireInteraction: rings,
    timestamp: raised,
    actions: id ? actions : [],
    data: kept,
  };
  await scope.registration.showNotification(title, options);
}

/**
 * Advice for a terminal is left to the app, which words it for a phone.
 * @param {string} text
 */
async function withoutAdvice(text) {
  /** @type {Api.Me | undefined} */
  const home = await stored("home").catch(() => undefined);
  const names = new Map(Object.entries(home?.setting_names ?? {}));
  const sentences = text
    .split(/(?<=[.?!])\s+(?=(?:[^`]*`[^`]*`)*[^`]*$)/)
    .map((sentence) => (sentence.includes("`jarvis ") ? "Open Jarvis to see to it." : sentence));
  return [...new Set(sentences)]
    .join(" ")
    .replace(/\b[A-Z\d]+(_[A-Z\d]+)+\b/g, (key) => (names.has(key) ? `“${names.get(key)}”` : key));
}

/**
 * @param {Kept} kept
 * @param {string} action
 */
async function act(kept, action) {
  const { package: name, id, buttons } = kept.notice;
  const [owner, alert] = [name, id].map(encodeURIComponent);
  const press = { card: "alert", item: id, action: buttons[Number(action)]?.action, values: {} };
  const key = `${kept.key}-${action}`;
  try {
    /** @type {Partial<Api.Error>} */
    const { error } = await (action === DISMISS
      ? call("DELETE", `/alerts/${owner}/${alert}`)
      : call("POST", `/cards/${owner}`, { press }, key));
    // An alert that is gone was stopped by someone else.
    if (!error || (error.code === "not-found" && action === DISMISS)) return;
    const needsPage = error.code === "unconfirmed";
    await show(kept, needsPage ? "Open Jarvis to confirm that." : error.message);
  } catch {
    await show(kept, UNREACHABLE);
  }
}

async function openToday() {
  const [page] = await scope.clients.matchAll({ type: "window", includeUncontrolled: true });
  page?.postMessage("tapped");
  await (page ? page.focus() : scope.clients.openWindow("/#today"));
}

/** @param {string} news */
async function tellPages(news) {
  for (const page of await scope.clients.matchAll()) page.postMessage(news);
}

async function resubscribe() {
  if (!(await stored("notifies"))) return;
  /** @type {Api.PushState} */
  const { key } = await call("GET", "/me/push");
  const options = { userVisibleOnly: true, applicationServerKey: key };
  await call("PUT", "/me/push", (await scope.registration.pushManager.subscribe(options)).toJSON());
}

/**
 * Gives the host's answer, even if that is a refusal.
 * @param {string} method
 * @param {string} route
 * @param {object} [body]
 * @param {string} [key]
 */
async function call(method, route, body, key) {
  const { token } = await stored("credential");
  const response = await fetch(`/api/v1${route}`, {
    method,
    headers: {
      Authorization: `Bearer ${token}`,
      ...(body && { "Content-Type": "application/json" }),
      ...(key && { "Idempotency-Key": key }),
    },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  const answer = await response.json();
  if (!response.ok && !answer.error?.code) throw new Error("A proxy answered for the host.");
  return answer;
}

/**
 * Reads what js/host/storage.js keeps.
 * @param {string} key
 * @returns {Promise<any>}
 */
function stored(key) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("jarvis");
    // Only the app knows how to lay it out.
    opening.onupgradeneeded = () => opening.transaction?.abort();
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const reading = opening.result.transaction("values").objectStore("values").get(key);
      reading.onsuccess = () => resolve(reading.result);
      reading.onerror = () => reject(reading.error);
      opening.result.close();
    };
  });
}
