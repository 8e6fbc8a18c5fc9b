//! Stations and their tracks, for other maps: GPX 1.1 and GeoJSON (RFC 7946).

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Fix, Station, Stations};
use crate::export::write_json_line;

impl Stations {
    /// Writes a waypoint for each station that has a place, and a track for each that has moved.
    pub fn write_gpx(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            r#"<gpx version="1.1" creator="Beaconscope" xmlns="http://www.topografix.com/GPX/1/1">"#
        )?;
        for (station, fix) in self.placed() {
            let simulated = if station.simulated { "Simulated. " } else { "" };
            let heard = format!(
                "{simulated}Packets: {}, {}",
                station.packets(),
                station.routes_text()
            );
            let symbol = station
                .symbol
                .and_then(|symbol| symbol.name())
                .unwrap_or_default();
            let parts = [
                ("name", &*station.name),
                ("cmt", &station.comment),
                ("desc", &heard),
                ("type", symbol),
            ];
            let parts: String = parts.map(|(tag, text)| element(tag, text)).concat();
            writeln!(out, "{}", gpx_point("wpt", fix, &parts))?;
        }
        for (station, _) in self.placed().filter(|(station, _)| station.track.len() > 1) {
            writeln!(out, "<trk>{}<trkseg>", element("name", &station.name))?;
            for fix in &station.track {
                writeln!(out, "{}", gpx_point("trkpt", fix, ""))?;
            }
            writeln!(out, "</trkseg></trk>")?;
        }
        writeln!(out, "</gpx>")
    }

    /// Writes the same as a collection of features.
    pub fn write_geojson(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, r#"{{"type": "FeatureCollection", "features": ["#)?;
        for (index, feature) in self.placed().flat_map(features).enumerate() {
            out.write_all(if index == 0 { b" " } else { b"," })?;
            write_json_line(out, &feature)?;
        }
        writeln!(out, "]}}")
    }

    fn placed(&self) -> impl Iterator<Item = (&Station, &Fix)> {
        let present = self.list.iter().filter(|station| !station.is_withdrawn);
        present.filter_map(|station| Some((station, station.track.last()?)))
    }
}

fn element(tag: &str, text: &str) -> String {
    let text = (text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;"))
    // XML forbids these two, even as references.
    .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    match text.is_empty() {
        true => text,
        false => format!("<{tag}>{text}</{tag}>"),
    }
}

fn gpx_point(tag: &str, fix: &Fix, rest: &str) -> String {
    let [east, north] = position(fix);
    // GPX has -180 but not 180.
    let east = if east == 180.0 { -east } else { east };
    let altitude = fix
        .altitude_m
        .map(|metres| element("ele", &format!("{metres:.0}")));
    let time = fix.time.map(|time| element("time", &time.to_string()));
    let (altitude, time) = (altitude.unwrap_or_default(), time.unwrap_or_default());
    format!(r#"<{tag} lat="{north:.6}" lon="{east:.6}">{altitude}{time}{rest}</{tag}>"#)
}

fn position(fix: &Fix) -> [f64; 2] {
    [fix.place.longitude_deg(), fix.place.latitude_deg()]
        .map(|degrees| (degrees * 1e6).round() / 1e6)
}

fn features((station, fix): (&Station, &Fix)) -> Vec<Value> {
    let feature = |kind: &str, coordinates: Value, properties: Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties});
    let facts = json!({
        "name": station.name,
        "owner": station.owner,
        "symbol": station.symbol.map(|symbol| String::from_iter(symbol.characters())),
        "comment": station.comment,
        "altitude_m": fix.altitude_m.map(f64::round),
        "first_heard": station.first,
        "last_heard": station.last,
        "packets": station.packets(),
        "heard": station.routes_text(),
        "simulated": station.simulated,
    });
    let mut features = vec![feature("Point", json!(position(fix)), facts)];
    if station.track.len() > 1 {
        let lines = json!(cut_at_date_line(&station.track));
        features.push(feature(
            "MultiLineString",
            lines,
            json!({"name": station.name}),
        ));
    }
    features
}

/// A balloon that crosses the Pacific must not be drawn back across the whole map.
fn cut_at_date_line(track: &[Fix]) -> Vec<Vec<[f64; 2]>> {
    let (mut lines, mut line) = (Vec::new(), Vec::<[f64; 2]>::new());
    for [east, north] in track.iter().map(position) {
        if let Some(&[from_east, from_north]) =
            line.last().filter(|from| (east - from[0]).abs() > 180.0)
        {
            let edge = 180f64.copysign(from_east);
            let share = (edge - from_east) / (east + 2.0 * edge - from_east);
            let crossing =
                from_north + (north - from_north) * if share.is_finite() { share } else { 0.0 };
            line.push([edge, crossing]);
            lines.push(std::mem::replace(&mut line, vec![[-edge, crossing]]));
        }
        line.push([east, north]);
    }
    lines.push(line);
    lines
}
