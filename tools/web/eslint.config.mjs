// Run from the repository's root, since ESLint looks at nothing above the working directory.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }] } },
  { files: ["src/**"], languageOptions: { globals: { ...globals.browser, ...globals.audioWorklet } } },
  // Tests have functions that run in the page.
  { files: ["tests/**", "tools/**"], languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ["tools/vscode/*.js"], languageOptions: { sourceType: "commonjs" } },
];
