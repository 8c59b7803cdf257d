// What the open app does for its notifications.

import { on } from "../host/events.js";
import { registration } from "../host/offline.js";
import { loadAlerts } from "../today/alerts.js";
import { renew } from "./subscription.js";

export function tendNotifications() {
  // Whatever fails here is tried again at the next connection.
  const tidy = () => closeStale().catch(() => null);
  on("hello", () => renew().catch(() => null));
  on("hello", tidy);
  on("alerts-changed", tidy);
  navigator.serviceWorker?.addEventListener("message", ({ data }) => {
    if (data === "tapped") location.hash = "#today";
    if (data === "shown") void tidy();
  });
}

async function closeStale() {
  // Listed first, so that none is for an alert that is newer than the host's answer.
  const shown = (await (await registration())?.getNotifications()) ?? [];
  const ofAlerts = shown.filter(({ data }) => data?.notice.id);
  if (ofAlerts.length === 0) return;
  const alerts = await loadAlerts();
  for (const notification of ofAlerts) {
    /** @type {Api.PushNotice} */
    const notice = notification.data.notice;
    if (!alerts.some((alert) => alert.package === notice.package && alert.id === notice.id))
      notification.close();
  }
}
