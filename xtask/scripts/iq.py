"""I and Q for the benchmark. It shares no code with the receiver that it tests.

    iq.py passes OUT_DIR SEED    a pass on each of three links, with its whole Doppler shift
    iq.py band FILE.wav SEED     20 s of a USB stick's 2.4 MS/s, with one satellite that never pauses for long

A pass is NAME.wav, with 200 frames while the noise rises evenly by 10 dB. NAME.tuned.wav is the same signal
and noise tuned perfectly, for the peer: as an FM receiver's audio, or for BPSK as I and Q.
Each file has the frames sent beside it, in NAME.frames.
"""
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import signal
from scipy.io import wavfile

from corpus import FRAMES, RATE, SPAN_DB, afsk, frames_for, g3ruh, hold, line_levels, padded, write

BAND_RATE = 2_400_000
BAND_S = 20
BAND_OFFSET_HZ = 300_000


def turned(baseband: np.ndarray, hz: np.ndarray, rate: int = RATE) -> np.ndarray:
    return baseband * np.exp(2j * np.pi * np.cumsum(hz) / rate)


def keyed(audio: np.ndarray) -> np.ndarray:
    """An FM carrier with 3 kHz deviation, on only while there is audio."""
    on = np.flatnonzero(abs(audio) > 1e-3)
    return turned(np.isin(np.arange(len(audio)), np.arange(on[0], on[-1])), 3000 * audio)


def bpsk(frame: bytes, rng: np.random.Generator, baud: int) -> np.ndarray:
    levels = hold(line_levels(frame, int(rng.integers(40, 80)), scrambled=True), baud)
    shaped = np.convolve(levels, signal.firwin(8 * RATE // baud + 1, 0.75 * baud, fs=RATE))
    return padded(shaped / shaped.std(), rng)


def noise(count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.normal(0, np.sqrt(0.5), (count, 2)) @ [1, 1j]


def channels(samples: np.ndarray) -> np.ndarray:
    return np.stack([samples.real, samples.imag], 1)


# name: (a frame's samples, the width in Hz that the noise is counted in, dB of the noisiest frame)
PASSES: dict[str, tuple[Callable[[bytes, np.random.Generator], np.ndarray], int, int]] = {
    "afsk1200": (lambda frame, rng: keyed(afsk(frame, rng)), 12_500, -1),
    "fsk9600": (lambda frame, rng: keyed(g3ruh(frame, rng)), 16_000, 2),
    "bpsk1200": (lambda frame, rng: bpsk(frame, rng, 1200), 1200, 3),
}


def passes(out: str, seed: str) -> None:
    Path(out).mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(int(seed))
    for name, (render, width_hz, lowest_db) in PASSES.items():
        frames = frames_for("binary", rng)
        gains = np.sqrt(10 ** (np.linspace(lowest_db + SPAN_DB, lowest_db, FRAMES) / 10) * width_hz / RATE)
        tuned = np.concatenate([render(f, rng) * gain * np.exp(2j * np.pi * rng.uniform()) for f, gain in zip(frames, gains)])
        tuned += noise(len(tuned), rng)
        # A low orbit at 437 MHz, and a radio up to 2 kHz off.
        x = (np.arange(len(tuned)) - len(tuned) / 2) / RATE / 70
        moved = turned(tuned, -10_000 * x / np.hypot(1, x) + rng.uniform(-2000, 2000))
        write(Path(out, name), channels(moved), [f.hex() for f in frames], SPAN_DB)
        received = signal.lfilter(signal.firwin(65, width_hz / 2, fs=RATE), 1, tuned)
        heard = channels(tuned) if name.startswith("bpsk") else np.angle(received[1:] * received[:-1].conj())
        wavfile.write(Path(out, f"{name}.tuned.wav"), RATE, np.int16(np.clip(heard / heard.std() * 5000, -32767, 32767)))


def band(wav: str, seed: str) -> None:
    rng = np.random.default_rng(int(seed))
    frames = frames_for("binary", rng)[:60]
    bursts = np.concatenate([bpsk(frame, rng, 9600) for frame in frames])
    bursts = np.pad(bursts, (RATE // 2, BAND_S * RATE - len(bursts) - RATE // 2))
    drifting = turned(bursts, 400 * np.sin(2 * np.pi * np.arange(len(bursts)) / len(bursts)))
    wide = signal.resample_poly(drifting.astype(np.complex64), BAND_RATE // RATE, 1)
    # An Eb/N0 of 15 dB. Each second holds a whole number of turns.
    carrier = turned(np.sqrt(10**1.5 * 9600 / BAND_RATE), np.full(BAND_RATE, BAND_OFFSET_HZ), BAND_RATE)
    seconds = (channels(second * carrier + noise(BAND_RATE, rng)) for second in wide.reshape(BAND_S, -1))
    wavfile.write(wav, BAND_RATE, np.concatenate([np.uint8(np.clip(128 + 20 * second, 0, 255)) for second in seconds]))
    Path(wav).with_suffix(".frames").write_text("".join(frame.hex() + "\n" for frame in frames))


if __name__ == "__main__":
    jobs = {"passes": passes, "band": band}
    if len(sys.argv) != 4 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    jobs[sys.argv[1]](*sys.argv[2:])
