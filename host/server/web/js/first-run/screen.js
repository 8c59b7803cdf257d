/** @type {() => import("../screens.js").Screen} */
export const firstRunScreen = () => ({ title: "To do", body: "" });
