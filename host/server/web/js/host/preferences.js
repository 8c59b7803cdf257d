// Choices that belong to this phone alone.

/** The room that "the lights" means. Empty for the host's own. */
export const room = () => localStorage.getItem("room") ?? "";
export const setRoom = (/** @type {string} */ name) => localStorage.setItem("room", name);

export const speaksReplies = () => localStorage.getItem("speaks") !== "false";
export const setSpeaksReplies = (/** @type {boolean} */ on) =>
  localStorage.setItem("speaks", String(on));
