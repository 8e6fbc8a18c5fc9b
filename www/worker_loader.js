// The decoding worker runs the page's own module, which sees that there is no window.
import init from "./app.js";

await init();
