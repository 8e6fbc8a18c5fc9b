import init from "./app.js";

try {
  await init();
} catch (error) {
  const line = document.getElementById("boot");
  if (line) line.textContent = `Beaconscope could not start (${error}). Check the connection and reload the page.`;
  throw error;
}
