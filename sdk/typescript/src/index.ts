// Write a Jarvis plugin in TypeScript. "jarvis/testing" has the fake host.

export { ALERT, cards, type Card, type Control, type Field, type Item, type Press } from "./cards";
export { Ask, PluginError, message } from "./host";
export { param, type Parameter, type Weekday, type When } from "./parameters";
export { agent, check, command, due, initialize, type Command, type Job } from "./plugin";
export { cancelButton, type Button, type Request, type Response } from "./turn";

export * as alerts from "./capabilities/alerts";
export * as clock from "./capabilities/clock";
export * as context from "./capabilities/context";
export * as http from "./capabilities/http";
export * as log from "./capabilities/log";
export * as schedule from "./capabilities/schedule";
export * as settings from "./capabilities/settings";
export * as speech from "./capabilities/speech";
export * as storage from "./capabilities/storage";
export * as values from "./capabilities/values";
