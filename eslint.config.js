import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", "**/target/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["www/rest.js", "www/start.js"], languageOptions: { globals: globals.browser } },
  { files: ["www/boot.js"], languageOptions: { ecmaVersion: 5, sourceType: "script", globals: { ...globals.browser, ...globals.es2015 } } },
  { files: ["www/service-worker.js"], languageOptions: { sourceType: "script", globals: globals.serviceworker } },
  { files: ["www/sids-worker.js"], languageOptions: { sourceType: "script", globals: globals.worker } },
  { files: ["www/dongle.js"], languageOptions: { globals: globals.worker } },
  { files: ["www/*-worklet.js"], languageOptions: { globals: globals.audioWorklet } },
  { files: ["*.js", "xtask/**", "crates/npm/**"], languageOptions: { globals: globals.node } },
  {
    files: ["tests/**"],
    // Tests run in Node and hand functions to the page.
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    // Playwright reads a fixture's needs from its pattern, even when there are none.
    rules: { "no-empty-pattern": ["error", { allowObjectPatternsAsParameters: true }] },
  },
];
