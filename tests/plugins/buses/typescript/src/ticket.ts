// Imported only inside a function.

export const PLACE = "Café";
