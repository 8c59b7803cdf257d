import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const PARSES_MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "srcdoc"];

export default [
  { ignores: ["target/", "dist/", "**/.jarvis/"] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({
    ...config,
    files: ["**/typescript/**/*.ts"],
  })),
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["host/server/web/**", "registry/templates/site/**"],
    languageOptions: { globals: { ...globals.browser, ...globals.audioWorklet } },
    rules: {
      "no-restricted-properties": [
        "error",
        ...PARSES_MARKUP.map((property) => ({
          property,
          message: "Set text, with h() or fill().",
        })),
      ],
    },
  },
  { files: ["host/builder/tools/**"], languageOptions: { globals: globals.node } },
  // The tests hand some of their functions to the browser.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
