/** @type {() => import("../screens.js").Screen} */
export const roomsScreen = () => ({ title: "To do", body: "" });
