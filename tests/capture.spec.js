// The audio worklet, run apart from a browser, since no test can make Chromium's microphone late.
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "@playwright/test";

function captured(input) {
  let Capture;
  runInNewContext(readFileSync("www/capture-worklet.js", "utf8"), {
    sampleRate: 48000,
    AudioWorkletProcessor: class {
      port = {};
    },
    registerProcessor: (_, processor) => (Capture = processor),
  });
  const [capture, output] = [new Capture(), []];
  capture.port.onmessage({ data: { worker: { postMessage: ({ samples }) => output.push(...samples) } } });
  for (let at = 0; at < input.length; at += 128) capture.process([[input.slice(at, at + 128)]]);
  return output;
}

test("a browser's filler is left out, and other zeros are kept", () => {
  const sound = Array(2048).fill(0.5);
  const zerosKept = (count) => captured([...sound, ...Array(count).fill(0), ...sound]).filter((x) => x === 0).length;
  expect([1, 20, 480, 960, 1440, 48000].map(zerosKept)).toEqual([1, 20, 0, 0, 1440, 48000]);
});
