/**
 * Collects what no page may do: throw, log an error (a panic, a missing file, a breach of the
 * content security policy), or ask another origin for anything.
 */
export class Faults {
  #seen = [];
  #allowed = [];

  watch(context, siteUrl) {
    const { origin } = new URL(siteUrl);
    context.on("weberror", (event) => this.#seen.push(`uncaught: ${event.error().stack ?? event.error()}`));
    context.on("console", (message) => {
      if (message.type() === "error") this.#seen.push(`console: ${message.text()} (${message.location().url})`);
    });
    context.on("request", (request) => {
      const url = new URL(request.url());
      if (url.protocol !== "data:" && url.origin !== origin) this.#seen.push(`request to another origin: ${url}`);
    });
  }

  /** Declares a fault that the test provokes on purpose. */
  allow(pattern) {
    this.#allowed.push(pattern);
  }

  get unexpected() {
    return this.#seen.filter((fault) => !this.#allowed.some((pattern) => pattern.test(fault)));
  }
}
