// Starts the app, or says why it cannot start. Old syntax only: old browsers must get this far.
(function () {
  "use strict";

  // The smallest module with a SIMD instruction: one function that returns i8x16.splat(0).
  var SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];

  /** @param {string} sentence */
  function say(sentence) {
    var line = document.getElementById("boot");
    if (line) line.textContent = sentence;
  }

  if (typeof WebAssembly !== "object" || !WebAssembly.validate(new Uint8Array(SIMD_PROBE))) {
    say(
      "This browser cannot run Beaconscope, which needs WebAssembly with SIMD: " +
        "use Chrome 120, Firefox 121, Safari 16.4 or anything newer."
    );
    return;
  }

  var script = document.createElement("script");
  script.type = "module";
  script.src = new URL("start.js", /** @type {HTMLScriptElement} */ (document.currentScript).src).href;
  script.onerror = function () {
    say("Beaconscope could not be loaded. Check the connection and reload the page.");
  };
  document.head.appendChild(script);
})();
