"""Packets that Debian's gr-satellites hears in a recording, one a line in hex.

    gr_sat.py [--time] FILE.wav MODULATION BAUD FRAMING ['yaml key: value']... [-- gr_satellites options]
    gr_sat.py pass.wav FSK 19200 'AX100 Reed Solomon'

`--time` first prints the seconds that it ran.
Needs: apt-get install --no-install-recommends gr-satellites gnuradio python3-zmq python3-websocket
"""
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

# Debian 12 pairs gr-satellites 4.4 with GNU Radio 3.10, which moved these names.
LAUNCH = """
import runpy, sys
from gnuradio import blocks, gr, pdu
for name in ("byte_t", "float_t", "complex_t"):
    setattr(blocks, name, getattr(gr.types, name))
for name in ("pdu_to_tagged_stream", "tagged_stream_to_pdu"):
    setattr(blocks, name, getattr(pdu, name))
sys.argv[0] = "/usr/bin/gr_satellites"
runpy.run_path(sys.argv[0], run_name="__main__")
"""
SATELLITE = """name: any
norad: 0
data:
  &any Any: {{unknown: }}
transmitters:
  link:
    frequency: 437.0e+6
    modulation: {}
    baudrate: {}
    framing: {}
{}    data: [*any]
"""


def packets(wav: str, modulation: str, baud: str, framing: str, keys: Sequence[str], options: Sequence[str]) -> tuple[float, list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        satellite, padded, kiss = (Path(folder, name) for name in ("any.yml", "padded.wav", "out.kss"))
        satellite.write_text(SATELLITE.format(modulation, baud, framing, "".join(f"    {key}\n" for key in keys)))
        # Its flow graph stops with the file, and would drop a packet at the very end.
        subprocess.run(["sox", "-R", "-V1", wav, "-b", "16", "-e", "signed", padded, "pad", "0", "2"], check=True)
        rate = subprocess.run(["soxi", "-r", padded], capture_output=True, text=True).stdout.strip()
        command = ["/usr/bin/python3", "-c", LAUNCH, satellite, "--wavfile", padded, "--samp_rate", rate]
        environment = os.environ | {"GR_SATELLITES_SUBMIT_TLM": "0", "HOME": folder}
        started = time.monotonic()
        done = subprocess.run([*command, "--kiss_out", kiss, *options], env=environment, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr.strip().splitlines()[-1])
        frames = (f.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb") for f in kiss.read_bytes().split(b"\xc0"))
        return time.monotonic() - started, [frame[1:].hex() for frame in frames if frame[:1] == b"\0"]


if __name__ == "__main__":
    is_timed = sys.argv[1] == "--time"
    words, _, options = "\0".join(sys.argv[1 + is_timed :]).partition("\0--\0")
    wav, modulation, baud, framing, *keys = words.split("\0")
    seconds, heard = packets(wav, modulation, baud, framing, keys, options.split("\0") if options else ())
    print(*[seconds] * is_timed, *heard, sep="\n")
