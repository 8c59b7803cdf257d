/** @type {(found?: Api.FoundSatellite) => Promise<void>} */
export const addSatellite = () => Promise.resolve();
