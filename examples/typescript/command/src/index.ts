import { command, message, param } from "jarvis";

export const sayHello = command("say_hello", {
  description: "Greets someone.",
  parameters: { name: param.text("Who to greet.").optional() },
  run: ({ name }) => (name ? message("hello", { name }) : message("hello-world")),
});
