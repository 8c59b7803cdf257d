// Hands the app's files to the service worker.

const LOADED_LATER = ["/", "/manifest.webmanifest", "/icons/icon.svg", "/icons/chevron.svg"];

/** @type {Promise<ServiceWorkerRegistration | undefined> | undefined} */
let registering;

/** A browser refuses a worker until it trusts the certificate. The app works without one. */
export const registration = () => (registering ??= register());

async function register() {
  const workers = navigator.serviceWorker;
  const registered = await workers?.register("/service-worker.js").catch(() => null);
  return registered ? workers.ready : undefined;
}

export async function keepForOffline() {
  const active = (await registration())?.active;
  if (!active) return;
  const loaded = performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname);
  if (await caches.match("/js/main.js")) return;
  active.postMessage([...new Set([...LOADED_LATER, ...loaded])]);
}
