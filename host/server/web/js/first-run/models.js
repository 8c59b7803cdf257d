/** @type {(signal: AbortSignal) => HTMLElement} */
export const modelsPanel = () => document.createElement("div");
