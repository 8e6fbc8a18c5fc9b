// Orbits made to order, and mocks of the two services that Sky talks to. Nothing leaves the machine.
import { createServer } from "node:http";
import { button } from "./listen-steps.js";
import { expect } from "./support/index.js";

/** The middle of JO62qm. */
const HOME = { north: 52.5208, east: 13.375 };
const [EARTH_KM, ORBIT_KM, REVOLUTIONS] = [6365, 6878, 15.22];
const radians = (degrees) => (degrees * Math.PI) / 180;
const siderealDeg = (ms) => 280.46061837 + 360.98564736629 * (ms / 86_400_000 - 10_957.5);

/** OMM for a circular polar orbit that is 4° east of home at `peakMs`. It rises about 340 s before. */
export function orbit(norad, peakMs, name = `TEST ${norad}`) {
  return {
    OBJECT_NAME: name,
    NORAD_CAT_ID: norad,
    EPOCH: new Date(peakMs).toISOString().replace("Z", "000"),
    MEAN_MOTION: REVOLUTIONS,
    ECCENTRICITY: 0,
    INCLINATION: 90,
    RA_OF_ASC_NODE: (siderealDeg(peakMs) + HOME.east + 4) % 360,
    ARG_OF_PERICENTER: 0,
    MEAN_ANOMALY: HOME.north,
    BSTAR: 0,
  };
}

/** The Doppler shift of that orbit, by plain geometry, in the form that the mock dongle takes. */
export function course(peakMs, frequencyHz) {
  const at = (radius, north, east) => [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)].map((part) => part * radius);
  const home = at(EARTH_KM, radians(HOME.north - 0.19), 0);
  const rangeKm = (s) => {
    const satellite = at(ORBIT_KM, radians(HOME.north + (360 * REVOLUTIONS * s) / 86_400), radians(4 - (361 * s) / 86_400));
    return Math.hypot(...satellite.map((part, axis) => part - home[axis]));
  };
  const shiftsHz = Array.from({ length: 720 }, (_, s) => (frequencyHz * (rangeKm(s - 360.5) - rangeKm(s - 359.5))) / 299_792.458);
  return { fromMs: peakMs - 360_000, stepS: 1, shiftsHz };
}

export async function setPlace(page, place = "JO62qm") {
  await page.getByLabel("Your locator or coordinates").fill(place);
  await button(page, "Set my place").click();
}

export async function openOrbits(page, orbits, name = "orbits.json") {
  await page.getByTestId("open-orbits").setInputFiles({ name, mimeType: "application/json", buffer: Buffer.from(JSON.stringify(orbits)) });
  await expect(page.locator(".sky-setup .notice")).toContainText(`${name} gave`);
}

/** Answers for celestrak.org with `answer(route)`, and gives the addresses asked for. */
export async function mockCelestrak({ context, faults }, answer) {
  faults.allow(/another origin: https:\/\/celestrak\.org\//);
  const asked = [];
  await context.route("https://celestrak.org/**", (route) => {
    asked.push(route.request().url());
    return answer(route);
  });
  return asked;
}

/** A SiDS server on loopback that sends no CORS header. It hangs up on a request for which `drops(count)` is true. */
export async function mockSids(faults) {
  const mock = { forms: [], drops: () => false };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    if (request.method === "POST") mock.forms.push({ type: request.headers["content-type"], ...Object.fromEntries(new URLSearchParams(body)) });
    if (mock.drops(mock.forms.length)) return request.socket.destroy();
    // On a connection that was kept, the browser itself would repeat a post that is hung up on.
    response.writeHead(201, { connection: "close" }).end();
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  server.unref();
  mock.host = `127.0.0.1:${server.address().port}`;
  mock.url = `http://${mock.host}/sids`;
  faults.allow(new RegExp(mock.url));
  return mock;
}
