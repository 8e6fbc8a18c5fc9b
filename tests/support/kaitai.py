"""Runs a reader that the Kaitai Struct compiler wrote, as SatNOGS does. See kaitai.js."""

import json
import sys


def follow(value, steps):
    if value is None:
        return []
    if not steps:
        return [value.hex() if isinstance(value, bytes) else value]
    if steps[0] == "___":
        return [found for element in value for found in follow(element, steps[1:])]
    return follow(getattr(value, steps[0], None), steps[1:])


job, module = json.load(sys.stdin), {}
exec(job["source"], module)
packets = [module[job["name"]].from_bytes(bytes.fromhex(packet)) for packet in job["packets"]]
json.dump([{name: follow(packet, steps) for name, steps in job["fields"]} for packet in packets], sys.stdout)
