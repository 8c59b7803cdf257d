/** @type {() => import("../screens.js").Screen} */
export const healthScreen = () => ({ title: "To do", body: "" });
