"""Audio for the benchmark. It shares no code with the modems that it tests.

    corpus.py corpus OUT_DIR SEED                    the sensitivity corpus
    corpus.py edge OUT_DIR SEED BATCH                200 frames a channel, of which a third to a half can be heard
    corpus.py ramp WAV BAUD SEED FIRST_DB SPAN_DB    adds white noise to a file, with Es/N0 falling evenly

The corpus has one WAV per channel, with NAME.frames beside it (the frames sent, hex, no FCS).
Each holds 200 frames whose noise rises evenly over 10 dB, so between two
decoders 20 frames are 1 dB. Every frame has its own start phase, clock error
and tone error. `noise.wav` is ten minutes with no frame. Where
BEACONSCOPE_RECORDINGS is set, `real.wav` and `real9600.wav` repeat its off-air
recordings under noise that rises in twenty 1 dB steps.
"""
import os
import sys
import warnings
from pathlib import Path

import numpy as np
from scipy import signal
from scipy.io import wavfile

warnings.simplefilter("ignore", wavfile.WavFileWarning)

RATE = 48_000
FRAMES = 200
SPAN_DB = 10
FLAG = [0, 1, 1, 1, 1, 1, 1, 0]
EMPHASIS = signal.bilinear([1 / (2 * np.pi * 300), 1], [1 / (2 * np.pi * 6000), 1], RATE)
VOICE_BAND = signal.butter(3, [300, 3000], "bandpass", fs=RATE, output="sos")


def random_frame(rng):
    def address(last):
        call = rng.choice(list(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"), 6)
        return bytes(int(c) << 1 for c in call) + bytes([0x60 | int(rng.integers(16)) << 1 | last])

    info = bytes(rng.integers(0x20, 0x7F, rng.integers(50, 110)).tolist())
    return address(0) + address(1) + b"\x03\xf0" + info


def binary_frame(rng: np.random.Generator) -> bytes:
    """A payload as satellites send them: zeros, small counters and noise."""
    kinds = rng.integers(3, size=rng.integers(50, 110))
    payload = np.choose(kinds, [0, rng.integers(16, size=len(kinds)), rng.integers(256, size=len(kinds))])
    return random_frame(rng)[:16] + bytes(payload.tolist())


def line_levels(frame, flags, scrambled=False):
    """The frame as +-1 line levels: FCS, bit stuffing, flags, NRZI, G3RUH scrambling."""
    bits = [byte >> i & 1 for byte in frame for i in range(8)]
    crc = 0xFFFF
    for bit in bits:
        crc = crc >> 1 ^ (0x8408 if (crc ^ bit) & 1 else 0)
    stuffed, ones = [], 0
    for bit in bits + [~crc >> i & 1 for i in range(16)]:
        stuffed.append(bit)
        ones = ones + 1 if bit else 0
        if ones == 5:
            stuffed.append(0)
            ones = 0
    levels = np.cumsum(1 - np.array(FLAG * flags + stuffed + FLAG * 4)) & 1
    if scrambled:
        for i in range(17, len(levels)):
            levels[i] ^= levels[i - 12] ^ levels[i - 17]
    return 2.0 * levels - 1


def hold(levels, baud):
    return levels[(np.arange(int(len(levels) * RATE / baud)) * baud / RATE).astype(int)]


def padded(audio, rng):
    return np.pad(audio, (int(rng.integers(2400, 4800)), 2400))


def afsk(frame, rng, clock=0.001, tones=5):
    mark, space = np.array([1200, 2200]) + rng.uniform(-tones, tones, 2)
    levels = hold(line_levels(frame, int(rng.integers(15, 40))), 1200 * (1 + rng.uniform(-clock, clock)))
    phase = 2 * np.pi * np.cumsum(np.where(levels > 0, mark, space)) / RATE
    return padded(np.sin(phase + rng.uniform(0, 2 * np.pi)), rng)


def white(audio, ebn0_db, rng):
    """Add white noise to tones of power 0.5 at 1200 bit/s."""
    return audio + rng.normal(0, np.sqrt(0.5 / 1200 / 10 ** (ebn0_db / 10) * RATE / 2), len(audio))


def fm(audio, cnr_db, rng, offset_hz=0.0, width_hz=12_500):
    """An FM link with 3 kHz deviation; the carrier-to-noise ratio is in the IF width."""
    carrier = np.exp(2j * np.pi * np.cumsum(3000 * audio + offset_hz) / RATE)
    sigma = np.sqrt(RATE / width_hz / 10 ** (cnr_db / 10) / 2)
    noisy = carrier + rng.normal(0, sigma, (len(audio), 2)) @ [1, 1j]
    received = signal.lfilter(signal.firwin(65, width_hz / 2, fs=RATE), 1, noisy)
    return np.angle(received[1:] * received[:-1].conj()) * RATE / (2 * np.pi * 3000)


def speaker(audio):
    """A receiver's speaker output: de-emphasis and the voice band."""
    return 4 * signal.sosfilt(VOICE_BAND, signal.lfilter(EMPHASIS[1], EMPHASIS[0], audio))


def preemphasised(audio):
    return signal.lfilter(*EMPHASIS, audio) / abs(signal.freqz(*EMPHASIS, [2200], fs=RATE)[1][0])


def room(audio, rng):
    """Loudspeaker to microphone: a few strong early echoes, a diffuse tail, mains hum."""
    t = np.arange(RATE // 10) / RATE
    response = rng.normal(0, 1, len(t)) * np.exp(-t / 0.025)
    response *= 0.2 / np.linalg.norm(response)
    response[0] += 1
    response[rng.integers(15, 200, 3)] += rng.uniform(0.15, 0.4, 3) * rng.choice([-1, 1], 3)
    heard = signal.fftconvolve(audio, response)[: len(audio)]
    return heard + 0.5 * np.sin(2 * np.pi * 50 * np.arange(len(audio)) / RATE)


def g3ruh(frame, rng):
    levels = line_levels(frame, int(rng.integers(60, 120)), scrambled=True)
    fine = signal.lfilter(signal.firwin(41, 5500, fs=RATE), 1, hold(levels, 9600))
    clocked = signal.resample(fine, round(len(fine) * (1 + rng.uniform(-0.001, 0.001))))
    return padded(clocked * rng.choice([-1, 1]), rng)


# name: (dB of the noisiest frame, audio of one frame at a given dB)
CHANNELS = {
    "white": (4, lambda f, db, r: white(afsk(f, r), db, r)),
    "fm-flat": (0, lambda f, db, r: fm(afsk(f, r), db, r, r.uniform(-1500, 1500))),
    "fm-speaker": (0, lambda f, db, r: speaker(fm(afsk(f, r), db, r))),
    "fm-preemphasis": (1, lambda f, db, r: fm(preemphasised(afsk(f, r)), db, r)),
    "sloppy": (5, lambda f, db, r: white(afsk(f, r, clock=0.015, tones=50), db, r)),
    "room": (12, lambda f, db, r: white(room(afsk(f, r), r), db, r)),
    "g3ruh9600": (3, lambda f, db, r: fm(g3ruh(f, r), db, r, r.uniform(-1000, 1000), 16_000)),
}
CHANNELS |= {f"{name}-binary": CHANNELS[name] for name in ("white", "g3ruh9600")}
# name: (dB of the noisiest frame, dB of the cleanest)
EDGES = {"white": (4.5, 5.5), "white-binary": (4.5, 6.5), "fm-flat": (1.5, 3.5), "g3ruh9600-binary": (3.5, 5.5)}


def frames_for(name: str, rng: np.random.Generator) -> list[bytes]:
    return [(binary_frame if name.endswith("binary") else random_frame)(rng) for _ in range(FRAMES)]


def ladder(recordings, band_hz, rng):
    """(audio, frames) of each recording at 20 to 1 dB above white noise, both within the band."""
    band = signal.butter(4, band_hz, "bandpass", fs=RATE, output="sos")
    noise_share = (band_hz[1] - band_hz[0]) / (RATE / 2)
    pieces, frames = [], []
    for wav in recordings:
        rate, clip = wavfile.read(wav)
        clip = clip.reshape(len(clip), -1)[:, 0].astype(float)
        clip = signal.resample_poly(clip - clip.mean(), RATE, rate)
        clip = padded(clip / signal.sosfilt(band, clip).std(), rng)
        for db in range(20, 0, -1):
            pieces.append(clip + rng.normal(0, np.sqrt(10 ** (-db / 10) / noise_share), len(clip)))
            frames += wav.with_suffix(".frames").read_text().split()
    return np.concatenate(pieces), frames


def write(stem, audio, frames, span_db):
    samples = np.clip(audio / audio.std() * 5000, -32767, 32767).astype(np.int16)
    wavfile.write(stem.with_suffix(".wav"), RATE, samples)
    stem.with_suffix(".frames").write_text(f"# span {span_db} dB\n" + "".join(f + "\n" for f in frames))


def edge(out: str, seed: str, batch: str) -> None:
    Path(out).mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng([int(seed), int(batch)])
    for name, levels_db in EDGES.items():
        frames = frames_for(name, rng)
        audio = np.concatenate([CHANNELS[name][1](f, rng.uniform(*levels_db), rng) for f in frames])
        write(Path(out, name), audio, [f.hex() for f in frames], 0)


def ramp(wav: str, baud: str, seed: str, first_db: str, span_db: str) -> None:
    rate, clean = wavfile.read(wav)
    clean = clean.astype(float)
    # Judged in runs, since a carrier at a quarter of the sample rate is zero at every other sample.
    runs = np.mean(clean[: len(clean) // 16 * 16].reshape(-1, 16) ** 2, axis=1)
    power = np.mean(runs[runs > 0])
    levels_db = np.linspace(int(first_db), int(first_db) - int(span_db), len(clean))
    sigma = np.sqrt(power / int(baud) / 10 ** (levels_db / 10) * rate / 2)
    noisy = clean / sigma + np.random.default_rng(int(seed)).normal(0, 1, len(clean))
    wavfile.write(wav, rate, np.int16(np.clip(noisy / noisy.std() * 5000, -32767, 32767)))


def corpus(out, seed):
    out = Path(out)
    out.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(int(seed))
    for name, (lowest_db, render) in CHANNELS.items():
        frames = frames_for(name, rng)
        levels_db = np.linspace(lowest_db + SPAN_DB, lowest_db, FRAMES)
        audio = np.concatenate([render(f, db, rng) for f, db in zip(frames, levels_db)])
        write(out / name, audio, [f.hex() for f in frames], SPAN_DB)
    hiss = fm(np.zeros(300 * RATE), -30, rng)
    write(out / "noise", np.concatenate([hiss, speaker(hiss)]), [], SPAN_DB)
    recordings = os.environ.get("BEACONSCOPE_RECORDINGS")
    if not recordings:
        print("BEACONSCOPE_RECORDINGS is not set: the corpus has no off-air audio.", file=sys.stderr)
        return
    clips = sorted(Path(recordings, "packet").glob("*.wav"))
    if not clips:
        sys.exit(f"no WAV file in {Path(recordings, 'packet')}")
    write(out / "real", *ladder([c for c in clips if not c.stem.endswith(("9600", "4800"))], [700, 2700], rng), 20)
    write(out / "real9600", *ladder([c for c in clips if c.stem.endswith("9600")], [100, 5500], rng), 20)


if __name__ == "__main__":
    jobs = {"corpus": corpus, "edge": edge, "ramp": ramp}
    if len(sys.argv) < 2 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    jobs[sys.argv[1]](*sys.argv[2:])
