// Any interface of the WIT that the manifest asks for, as jco binds it: "jarvis:plugin/devices".
declare module "jarvis:plugin/*";
