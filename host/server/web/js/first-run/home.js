/** @type {() => import("../screens.js").Screen} */
export const homeScreen = () => ({ title: "To do", body: "" });
