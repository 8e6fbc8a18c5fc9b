"""Writes Skyfield's figures for the tests beside it, from invented elements of every kind of orbit.

    pip install skyfield && python3 skyfield_figures.py > skyfield.json
"""

import json
from datetime import timedelta

import skyfield
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle
from skyfield.api import EarthSatellite, load, wgs84
from math import radians, tau

# Name, number, revolutions a day, eccentricity, inclination, node, perigee, anomaly, drag.
ORBITS = [
    ("STATION", 25544, 15.5, 0.0006, 51.64, 247.5, 130.5, 325.0, 3e-4),
    ("SUN-SYNCHRONOUS", 39444, 14.84, 0.0055, 97.7, 20.1, 80.2, 280.5, 2e-4),
    ("HIGH", 7530, 12.54, 0.0012, 101.99, 100.0, 10.0, 50.0, 1e-4),
    ("FALLING", 100123, 16.1, 0.0009, 43.0, 300.0, 200.0, 160.0, 9e-4),
    ("MEDIUM", 53106, 6.42, 0.0008, 70.1, 150.0, 270.0, 90.0, 0.0),
    ("MOLNIYA", 14129, 2.006, 0.72, 63.4, 60.0, 270.0, 10.0, 0.0),
]
PLACES = [(52.52, 13.405), (-33.92, 18.42), (-0.18, -78.47), (78.22, 15.63), (-43.5, 179.9)]

scale = load.timescale()
start, end = scale.utc(2025, 3, 2), scale.utc(2025, 3, 3)
lines, cases = [], []
for name, number, motion, eccentricity, inclination, node, perigee, anomaly, drag in ORBITS:
    made = Satrec()
    made.sgp4init(WGS72, "i", number, 27454.25, drag, 0, 0, eccentricity, radians(perigee),
                  radians(inclination), radians(anomaly), motion * tau / 1440, radians(node))
    made.classification, made.intldesg = "U", "25001A"
    tle = export_tle(made)
    lines += [name, *tle]
    satellite = EarthSatellite(*tle, name, scale)
    for place in PLACES:
        observer = wgs84.latlon(*place)
        seen = (satellite - observer).at
        passes, rise = [], None
        for time, event in zip(*satellite.find_events(observer, start - timedelta(1), end + timedelta(1))):
            if event == 0:
                rise, peak = time, 0
            elif event == 1:
                peak = max(peak, seen(time).altaz()[0].degrees) if rise is not None else 0
            elif rise is not None and time.tt > start.tt and rise.tt < end.tt:
                passes.append([rise.utc_iso(places=1), time.utc_iso(places=1), round(peak, 3)])
        elevation, azimuth, distance, _, _, rate = seen(start).frame_latlon_and_rates(observer)
        below = wgs84.geographic_position_of(satellite.at(start))
        cases.append({
            "norad": number, "place": place, "passes": passes,
            "look": [round(x, 5) for x in (azimuth.degrees, elevation.degrees, distance.km, rate.km_per_s)],
            "below": [round(x, 4) for x in (below.latitude.degrees, below.longitude.degrees, below.elevation.km)],
        })
head = {"skyfield": skyfield.__version__, "from": start.utc_iso(), "to": end.utc_iso(), "tle": "\n".join(lines)}
print(json.dumps(head)[:-1] + ', "cases": [\n' + ",\n".join(map(json.dumps, cases)) + "\n]}")
