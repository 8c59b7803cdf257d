// Hands the app's files to the service worker.

const LOADED_LATER = ["/", "/manifest.webmanifest", "/icons/icon.svg", "/icons/chevron.svg"];

export async function keepForOffline() {
  // A browser refuses a worker until it trusts the certificate. The app works without one.
  const registration = await navigator.serviceWorker
    ?.register("/service-worker.js")
    .catch(() => null);
  if (!registration) return;
  const { active } = await navigator.serviceWorker.ready;
  const loaded = performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname);
  if (await caches.match("/js/main.js")) return;
  active?.postMessage([...new Set([...LOADED_LATER, ...loaded])]);
}
