// Puts things into the browser's storage by hand, and looks at what is there.

/** N0CALL>CQ: and nothing more. */
const HEADER = "86a240404040e09c60868298986103f0";
export const frame = (text) => HEADER + Buffer.from(text, "latin1").toString("hex");

export const FORMAT = `version = 1
id = "mysat"
name = "MySat beacon"
satellite = "MySat"
[match]
source = "N0CALL"
[[field]]
name = "battery"
label = "Battery"
type = "u8"
unit = "V"
scale = 0.1
main = true
`;

/** The user's formats from the next load on. */
export function plantFormats(page, ...sources) {
  const formats = sources.map((source) => ({ id: /^id = "(.*)"/m.exec(source)[1], source }));
  return page.evaluate((formats) => localStorage.setItem("beaconscope.formats", JSON.stringify({ version: 1, formats })), formats);
}

/** Makes the database from a page of the site that is not the app. A value `{ base64 }` becomes a blob. */
export async function plantDatabase(page, version, stores) {
  const blank = { contentType: "text/html", body: '<link rel="icon" href="data:,">' };
  await page.route("**/blank", (route) => route.fulfill(blank));
  await page.goto("blank");
  await page.evaluate(
    ([version, stores]) =>
      new Promise((done) => {
        const blob = (base64) => new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
        const request = indexedDB.open("beaconscope", version);
        request.onupgradeneeded = () => {
          for (const [name, rows] of Object.entries(stores)) {
            const store = request.result.createObjectStore(name);
            for (const [key, value] of rows) store.put(value.base64 ? blob(value.base64) : value, key);
          }
        };
        request.onsuccess = () => done(request.result.close());
      }),
    [version, stores],
  );
}

export function storedRecords(page) {
  return page.evaluate(async () => {
    const result = (request) => new Promise((done) => (request.onsuccess = () => done(request.result)));
    const database = await result(indexedDB.open("beaconscope"));
    const rows = await result(database.transaction("records").objectStore("records").getAll());
    return rows.flatMap((row) => JSON.parse(row));
  });
}
