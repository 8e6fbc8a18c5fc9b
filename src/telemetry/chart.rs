//! The plotted fields as lines over a shared axis, with their gaps.

use std::fmt::Write;

use beaconscope_station::export::csv_cell;
use beaconscope_station::text::printable;
use beaconscope_telemetry::{Field, Value};

use super::axis::{Clock, Span};
use super::history::{Channel, Satellite, Stamp};

/// A line breaks where more than one reading in a row is missing.
const GAP_IN_USUAL_INTERVALS: f64 = 2.5;
/// The usual interval is the median of about this many.
const INTERVALS_SAMPLED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub packet: u32,
    /// Whether a line comes to it from the point before.
    pub joined: bool,
}

pub struct Series {
    pub field: Field,
    pub states: Vec<(f64, String)>,
    /// By rising `x`.
    pub points: Vec<Point>,
}

pub struct Chart {
    pub title: String,
    pub clock: Clock,
    pub series: Vec<Series>,
    /// Packets that have no place on the axis, since it is in UTC and they have none.
    pub undated: usize,
    stamps: Vec<Stamp>,
}

/// The best clock that most packets have. Offsets from different recordings cannot be compared.
pub fn clock_of(stamps: &[Stamp]) -> Clock {
    let dated = stamps.iter().filter(|stamp| stamp.utc.is_some()).count();
    if dated * 2 > stamps.len() {
        Clock::Utc
    } else if stamps
        .iter()
        .all(|stamp| stamp.offset_s.is_some() && stamp.pass == stamps[0].pass)
    {
        Clock::Offset
    } else {
        Clock::Count
    }
}

impl Series {
    pub fn new(channel: &Channel, stamps: &[Stamp], clock: Clock) -> Self {
        let point = |(&packet, &y): (&u32, &f64)| {
            let x = stamps[packet as usize].on(clock, packet)?;
            Some(Point {
                x,
                y,
                packet,
                joined: false,
            })
        };
        let mut points: Vec<_> = channel
            .packets
            .iter()
            .zip(&channel.numbers)
            .filter_map(point)
            .collect();
        points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.packet.cmp(&b.packet)));
        // An odd step, so that intervals which alternate are both seen.
        let sampled = points
            .windows(2)
            .step_by((points.len() / INTERVALS_SAMPLED) | 1);
        let mut intervals: Vec<_> = sampled
            .map(|pair| pair[1].x - pair[0].x)
            .filter(|interval| *interval > 0.0)
            .collect();
        intervals.sort_unstable_by(f64::total_cmp);
        let usual_interval = intervals
            .get(intervals.len().saturating_sub(1) / 2)
            .copied()
            .unwrap_or(0.0);
        for index in 1..points.len() {
            let (before, after) = (points[index - 1], points[index]);
            let same_pass =
                stamps[before.packet as usize].pass == stamps[after.packet as usize].pass;
            points[index].joined =
                same_pass && after.x - before.x <= GAP_IN_USUAL_INTERVALS * usual_interval;
        }
        Self {
            field: channel.latest.clone(),
            states: channel.states.clone(),
            points,
        }
    }

    /// The points in `span`, and `margin` more on either side.
    pub fn within(&self, span: Span, margin: usize) -> &[Point] {
        let first = self.points.partition_point(|point| point.x < span.min);
        let last = self.points.partition_point(|point| point.x <= span.max);
        &self.points[first.saturating_sub(margin)..self.points.len().min(last + margin)]
    }

    fn nearest(&self, x: f64) -> Option<&Point> {
        let around = self.within(Span { min: x, max: x }, 1).iter();
        around.min_by(|a, b| (a.x - x).abs().total_cmp(&(b.x - x).abs()))
    }

    /// The reading at exactly the moment `x`.
    pub fn reading_at(&self, x: f64) -> Option<&Point> {
        self.nearest(x).filter(|point| point.x == x)
    }

    fn state(&self, y: f64) -> Option<&String> {
        self.states
            .iter()
            .find(|(code, _)| *code == y)
            .map(|(_, state)| state)
    }

    pub fn display(&self, y: f64) -> String {
        self.state(y)
            .cloned()
            .unwrap_or_else(|| display_as(&self.field, y))
    }
}

/// `number` as `model` would show it.
pub fn display_as(model: &Field, number: f64) -> String {
    let mut field = model.clone();
    field.value = match field.value {
        Value::Integer(_) if number.fract() == 0.0 => Value::Integer(number as i128),
        _ => Value::Float(number),
    };
    if model.raw == model.value {
        field.raw = field.value.clone();
    }
    field.display()
}

/// `min 6.9 V, max 7.8 V`, for a measurement that has changed.
pub fn extremes(field: &Field, span: Span) -> Option<String> {
    let is_measurement = !field.is_state() && field.flags().is_empty();
    let [min, max] =
        [span.min, span.max].map(|number| display_as(field, number).replace(' ', "\u{a0}"));
    (is_measurement && span.width() > 0.0).then(|| format!("min\u{a0}{min}, max\u{a0}{max}"))
}

impl Chart {
    pub fn new(satellite: &Satellite, channels: &[usize]) -> Self {
        let stamps = satellite.stamps.clone();
        let clock = clock_of(&stamps);
        Self {
            title: satellite.title(),
            series: channels
                .iter()
                .map(|place| Series::new(&satellite.channels[*place], &stamps, clock))
                .collect(),
            undated: stamps
                .iter()
                .filter(|stamp| clock == Clock::Utc && stamp.utc.is_none())
                .count(),
            clock,
            stamps,
        }
    }

    /// The whole of the time that has points, with a margin.
    pub fn span(&self) -> Span {
        let ends = self.series.iter().flat_map(|series| {
            series
                .points
                .first()
                .into_iter()
                .chain(series.points.last())
        });
        let span = Span::of(ends.map(|point| point.x));
        span.widened((span.width() * 0.02).max(if span.width() > 0.0 { 0.0 } else { 1.0 }))
    }

    /// The series that share each vertical axis: those of one unit. A series with no unit has its own.
    pub fn lanes(&self) -> Vec<Vec<usize>> {
        let mut lanes: Vec<Vec<usize>> = Vec::new();
        for (index, series) in self.series.iter().enumerate() {
            let unit = series.field.unit();
            // Latitude and longitude share a unit, but on one axis neither would be seen to move.
            let shares = |lane: &&mut Vec<usize>| {
                !matches!(unit, "" | "°") && self.series[lane[0]].field.unit() == unit
            };
            match lanes.iter_mut().find(shares) {
                Some(lane) => lane.push(index),
                None => lanes.push(vec![index]),
            }
        }
        lanes
    }

    /// The moment of the reading nearest to `x`.
    pub fn snap(&self, x: f64) -> Option<f64> {
        let nearest = self
            .series
            .iter()
            .filter_map(|series| Some(series.nearest(x)?.x));
        nearest.min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()))
    }

    /// The moment of the next reading after `x`, or of the last one before it.
    pub fn step(&self, x: f64, forward: bool) -> Option<f64> {
        let around = self
            .series
            .iter()
            .flat_map(|series| series.within(Span { min: x, max: x }, 1))
            .map(|point| point.x);
        match forward {
            true => around.filter(|other| *other > x).reduce(f64::min),
            false => around.filter(|other| *other < x).reduce(f64::max),
        }
    }

    /// The readings in `span` as the lines of a CSV file: its header, then a packet a line.
    pub fn csv(&self, span: Span) -> impl Iterator<Item = String> {
        let headings: String = self
            .series
            .iter()
            .map(|series| format!(",{}", heading(&series.field)))
            .collect();
        let mut unwritten: Vec<_> = self
            .series
            .iter()
            .map(|series| series.within(span, 0))
            .collect();
        let rows = std::iter::from_fn(move || self.next_row(&mut unwritten));
        std::iter::once(format!("time_utc,offset_s,packet{headings}\r\n")).chain(rows)
    }

    /// Takes the earliest packet's points off each series' `unwritten`.
    fn next_row(&self, unwritten: &mut [&[Point]]) -> Option<String> {
        let order = |a: &Point, b: &Point| a.x.total_cmp(&b.x).then(a.packet.cmp(&b.packet));
        let next = unwritten
            .iter()
            .filter_map(|points| points.first().copied())
            .min_by(order)?;
        let Stamp { utc, offset_s, .. } = self.stamps[next.packet as usize];
        let utc = utc.map(|utc| format!("{utc:.3}")).unwrap_or_default();
        let offset_s = offset_s
            .map(|offset_s| format!("{offset_s:.3}"))
            .unwrap_or_default();
        let mut row = format!("{utc},{offset_s},{}", next.packet + 1);
        for (series, points) in self.series.iter().zip(unwritten) {
            row.push(',');
            if let Some((point, rest)) = points
                .split_first()
                .filter(|(point, _)| point.packet == next.packet)
            {
                *points = rest;
                _ = match series.state(point.y) {
                    Some(state) => write!(row, "{}", text_cell(state)),
                    None => write!(row, "{}", Value::Float(point.y)),
                };
            }
        }
        Some(row + "\r\n")
    }
}

/// A name holds only ASCII, so a label with letters of another script goes in its place.
fn heading(field: &Field) -> String {
    let is_other_script = |letter: char| letter.is_alphabetic() && !letter.is_ascii();
    let name = if field.label().contains(is_other_script) {
        field.label()
    } else {
        field.name()
    };
    text_cell(&match field.unit() {
        "" => name.into(),
        unit => format!("{name} ({unit})"),
    })
}

fn text_cell(text: &str) -> String {
    format!("\"{}\"", csv_cell(&printable(text)).replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::super::history::History;
    use super::super::history::tests::hear;
    use super::*;

    /// A chart of battery voltage and mode, from beacons with these keys at these times.
    fn chart(beacons: &[(i64, &str)]) -> Chart {
        let mut history = History::default();
        for (second, keys) in beacons {
            hear(
                &mut history,
                &[(*second, &format!("KK6XXX>CQ:KK6XXX  00010000{keys}|"))],
            );
        }
        let satellite = &history.satellites[0];
        Chart::new(
            satellite,
            &["smart-qso-icd:bv", "smart-qso-icd:m"].map(|key| satellite.find(key).unwrap()),
        )
    }

    #[test]
    fn one_missed_beacon_is_bridged_and_a_longer_silence_is_a_gap() {
        let chart = chart(&[600, 0, 30, 60, 120, 150, 630].map(|second| (second, "BV=7.0V,M=1")));
        let joined: Vec<_> = chart.series[0]
            .points
            .iter()
            .map(|point| point.joined)
            .collect();
        assert_eq!(joined, [false, true, true, true, true, false, true]);
        assert_eq!(
            (
                chart.snap(400.0),
                chart.step(150.0, true),
                chart.step(0.0, false)
            ),
            (Some(600.0), Some(600.0), None)
        );
        assert!(chart.series[0].reading_at(400.0).is_none());
    }

    #[test]
    fn csv_has_a_row_a_packet_in_time_order_with_absent_values_empty() {
        let chart = chart(&[(60, "BV=7.5V,M=2"), (30, "M=0"), (999, "BV=8V")]);
        assert_eq!(
            chart
                .csv(Span {
                    min: 0.0,
                    max: 100.0
                })
                .collect::<String>(),
            "time_utc,offset_s,packet,\"bv (V)\",\"m\"\r\n\
             1970-01-01T00:00:30.000Z,,2,,\"SAFE\"\r\n\
             1970-01-01T00:01:00.000Z,,1,7.5,\"ACTIVE\"\r\n"
        );
    }

    #[test]
    fn a_field_has_no_reading_at_a_packet_that_lacks_it() {
        let chart = chart(&[(0, "BV=7.0V"), (5, "M=1"), (60, "BV=7.1V")]);
        let at = |x| chart.series[0].reading_at(x).map(|point| point.y);
        assert_eq!([at(0.0), at(5.0), at(60.0)], [Some(7.0), None, Some(7.1)]);
    }

    #[test]
    fn offsets_make_an_axis_only_within_one_recording() {
        let stamp = |pass| Stamp {
            utc: None,
            offset_s: Some(1.0),
            pass,
        };
        assert_eq!(clock_of(&[stamp(0), stamp(0)]), Clock::Offset);
        assert_eq!(clock_of(&[stamp(0), stamp(1)]), Clock::Count);
    }
}
