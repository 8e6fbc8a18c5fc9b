// Makes the map's coastlines and borders from Natural Earth's 1:110m and 1:50m countries, which are in the
// public domain, as the world-atlas package has them.
//
// The file has a list of shapes for each scale. A shape is [west, north, east, south, is land, SVG path], in
// Mercator units of which 65536 span the world. src/map/world.rs reads it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { feature, mesh } from "topojson-client";

const UNITS = 65536;
const MAX_LATITUDE = 85.051;

/**
 * A line of longitudes and latitudes, projected. It goes on past the date line, and does not jump back.
 * @param {number[][]} line
 * @param {number} near the x that its start should lie within half a world of
 */
function project(line, near) {
  return line.map(([longitude, latitude]) => {
    const angle = (Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, latitude)) * Math.PI) / 180;
    const x = Math.round((longitude / 360 + 0.5) * UNITS);
    near = x - UNITS * Math.round((x - near) / UNITS);
    return [near, Math.round((0.5 - Math.asinh(Math.tan(angle)) / (2 * Math.PI)) * UNITS)];
  });
}

/**
 * @param {number[][][]} lines an outline and its holes, or a border
 * @param {boolean} isLand
 */
function shape(lines, isLand) {
  // Antarctica's ring round the pole itself is off the map.
  const [outline, ...holes] = lines.filter((line) => line.some(([, latitude]) => latitude > -MAX_LATITUDE));
  const points = project(outline, UNITS / 2);
  const [first, last] = [points[0][0], points[points.length - 1][0]];
  if (isLand && first !== last) points.push([last, UNITS], [first, UNITS]);
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const bounds = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  const rings = [points, ...holes.map((hole) => project(hole, (bounds[0] + bounds[2]) / 2))];
  const paths = rings.map((ring) => {
    const steps = ring.slice(1).map(([x, y], index) => `${x - ring[index][0]} ${y - ring[index][1]}`);
    return `M${ring[0].join(" ")}l${steps.join(" ").replaceAll(" -", "-")}`;
  });
  return [...bounds, Number(isLand), paths.join("")];
}

/** @param {string} scale */
function shapes(scale) {
  const file = createRequire(import.meta.url).resolve(`world-atlas/countries-${scale}.json`);
  const atlas = JSON.parse(readFileSync(file, "utf8"));
  const land = /** @type {any} */ (feature(atlas, atlas.objects.land)).features[0].geometry;
  const borders = mesh(atlas, atlas.objects.countries, (a, b) => a !== b);
  return [
    ...land.coordinates.map((/** @type {number[][][]} */ polygon) => shape(polygon, true)),
    ...borders.coordinates.map((line) => shape([line], false)),
  ];
}

/** @param {string} path */
export function writeWorld(path) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(["110m", "50m"].map(shapes)));
}
