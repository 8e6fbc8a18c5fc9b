// Makes the requests of an upload. A worker is outside the page's content security policy, so that
// policy need not be opened to every server that a team might name.

/**
 * With a form it posts it, and with none it only asks whether the server is there.
 * @param {MessageEvent<{ url: string, type: string, form?: string }>} message
 */
self.onmessage = async ({ data: { url, type, form } }) => {
  // SiDS servers send no CORS headers, so the answer cannot be read.
  const outcome = fetch(url, {
    method: form ? "POST" : "HEAD",
    headers: form ? { "content-type": type } : {},
    body: form,
    mode: "no-cors",
    cache: "no-store",
    credentials: "omit",
    referrerPolicy: "no-referrer",
    signal: AbortSignal.timeout(30_000),
  });
  self.postMessage(await outcome.then(() => true, () => false));
};
