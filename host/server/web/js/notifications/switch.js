/** @type {(signal: AbortSignal) => import("../ui/dom.js").Children} */
export const notificationRows = () => null;
