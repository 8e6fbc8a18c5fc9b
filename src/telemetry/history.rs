//! Every value of every satellite in some passes, gathered a record at a time.

use std::collections::{BTreeMap, BTreeSet};

use beaconscope_station::{Record, Timestamp};
use beaconscope_telemetry::sky::Basis;
use beaconscope_telemetry::{AprsScaling, Decoded, Field, Library};

use super::axis::{Clock, Span};

/// Only made-up keys in a key=value beacon could reach it.
const MAX_CHANNELS: usize = 2000;
const APRS: &str = "aprs";
const MAX_STATES: usize = 256;

/// When a packet was heard, as far as that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stamp {
    pub utc: Option<Timestamp>,
    pub offset_s: Option<f64>,
    pub pass: usize,
}

impl Stamp {
    /// Its place on `clock`, if it is that of packet number `packet`.
    pub fn on(self, clock: Clock, packet: u32) -> Option<f64> {
        match clock {
            Clock::Utc => Some(self.utc?.as_millisecond() as f64 / 1000.0),
            Clock::Offset => self.offset_s,
            Clock::Count => Some(f64::from(packet + 1)),
        }
    }
}

/// One field of one format, over time.
pub struct Channel {
    pub format: String,
    pub format_name: String,
    pub latest: Field,
    /// Whether it is among the values that its format shows first.
    pub is_main: bool,
    /// The packet that `latest` came in.
    pub heard: usize,
    /// The packets in which it had a number, and those numbers.
    pub packets: Vec<u32>,
    pub numbers: Vec<f64>,
    /// The least and the greatest of them.
    pub extremes: Option<Span>,
    /// For a state, each code seen and its label, by rising code.
    pub states: Vec<(f64, String)>,
}

#[derive(Default)]
pub struct Satellite {
    pub name: String,
    pub norad: Option<u32>,
    pub simulated: bool,
    pub is_aprs: bool,
    /// One for each packet that had values.
    pub stamps: Vec<Stamp>,
    pub channels: Vec<Channel>,
    /// The newest packet.
    pub latest: usize,
    /// Packets that were recognised but gave no values, and why the last of them did not.
    pub unreadable: usize,
    pub last_error: String,
    places: BTreeMap<String, usize>,
}

#[derive(Default)]
pub struct History {
    /// In the order first heard. Simulated values never mix with real ones.
    pub satellites: Vec<Satellite>,
    places: BTreeMap<String, usize>,
    /// How many packets of each named satellite no format recognised.
    pub without_format: BTreeMap<String, usize>,
    /// Whether APRS packets were heard that measure nothing.
    pub has_plain_aprs: bool,
    scaling: AprsScaling,
    scaling_messages: BTreeSet<String>,
    /// An APRS station's scaling came after some of its telemetry.
    pub is_stale: bool,
}

impl History {
    /// An empty history that knows this one's APRS scaling from the start.
    pub fn again(self) -> Self {
        Self {
            scaling: self.scaling,
            scaling_messages: self.scaling_messages,
            ..Self::default()
        }
    }

    pub fn add(&mut self, record: &Record, stamp: Stamp, simulated: bool, library: &Library) {
        let description = record.describe(library);
        // A satellite that only repeats a station's packet is not where its values come from.
        let sender = description
            .sender
            .satellite()
            .filter(|_| description.sender.basis() != Some(Basis::Repeater));
        if let Some(sender) =
            sender.filter(|_| description.telemetry.is_empty() && record.frame_bytes().is_some())
        {
            *self.without_format.entry(sender.name.clone()).or_default() += 1;
        }
        let sender = sender.cloned();
        for mut decoded in description.telemetry {
            self.note_scaling(&decoded, simulated);
            self.scaling.apply(&mut decoded);
            if !has_measurements(&decoded) {
                self.has_plain_aprs = true;
                continue;
            }
            if decoded.format == APRS {
                decoded.fields.retain(|field| !is_place(field));
            }
            let sender = sender.as_ref().filter(|_| decoded.format != APRS);
            if let Some(sender) = sender {
                decoded.satellite.clone_from(&sender.name);
            }
            let next = self.satellites.len();
            let place = *self
                .places
                .entry(title(&decoded.satellite, simulated))
                .or_insert(next);
            if place == next {
                let (name, is_aprs) = (decoded.satellite.clone(), decoded.format == APRS);
                self.satellites.push(Satellite {
                    name,
                    simulated,
                    is_aprs,
                    ..Satellite::default()
                });
            }
            self.satellites[place].norad = self.satellites[place]
                .norad
                .or(sender.map(|sender| sender.norad));
            self.satellites[place].add(decoded, stamp);
        }
    }

    pub fn has_values_of(&self, name: &str) -> bool {
        [false, true]
            .into_iter()
            .any(|simulated| self.places.contains_key(&title(name, simulated)))
    }

    fn note_scaling(&mut self, decoded: &Decoded, simulated: bool) -> Option<()> {
        let text = |name| decoded.field(name)?.value.as_str();
        (decoded.format == APRS && text("kind")? == "Telemetry definition").then_some(())?;
        let station = text("addressee")?.to_uppercase();
        let is_news = self
            .scaling_messages
            .insert(format!("{station}:{}", text("message")?));
        let satellite = &self.satellites[*self.places.get(&title(&station, simulated))?];
        self.is_stale |= is_news && satellite.find("aprs:a1").is_some();
        Some(())
    }
}

/// Whether the page has a plot of this field.
pub fn has_plot(decoded: &Decoded, field: &Field) -> bool {
    field.number().is_some()
        && has_measurements(decoded)
        && !(decoded.format == APRS && is_place(field))
}

/// Positions, messages and the like belong to the map. An APRS station is here for its telemetry or its weather.
fn has_measurements(decoded: &Decoded) -> bool {
    let measures = |field: &Field| {
        field.number().is_some() && (field.group() == "Weather" || field.name() == "a1")
    };
    decoded.format != APRS || decoded.fields.iter().any(measures)
}

fn is_place(field: &Field) -> bool {
    matches!(field.name(), "latitude" | "longitude")
}

impl Channel {
    /// Its name in a link.
    pub fn key(&self) -> String {
        key(&self.format, self.latest.name())
    }
}

pub fn key(format: &str, field: &str) -> String {
    format!("{format}:{field}")
}

fn title(name: &str, simulated: bool) -> String {
    format!("{name}{}", if simulated { " (simulated)" } else { "" })
}

impl Satellite {
    pub fn title(&self) -> String {
        title(&self.name, self.simulated)
    }

    /// The places of the channels that have a `rank`, lowest first.
    pub fn ranked(&self, rank: &dyn Fn(&Channel) -> Option<i64>) -> Vec<usize> {
        let ranks = self
            .channels
            .iter()
            .enumerate()
            .filter_map(|(place, channel)| Some((rank(channel)?, place)));
        let mut ranks: Vec<_> = ranks.collect();
        ranks.sort_unstable();
        ranks.into_iter().map(|(_, place)| place).collect()
    }

    /// Greater for a packet heard later.
    pub fn recency(&self, packet: usize) -> i64 {
        self.stamps[packet]
            .utc
            .map_or(packet as i64, Timestamp::as_millisecond)
    }

    pub fn find(&self, key: &str) -> Option<usize> {
        self.places.get(key).copied()
    }

    fn add(&mut self, decoded: Decoded, stamp: Stamp) {
        if let Some(error) = decoded.error {
            self.unreadable += 1;
            self.last_error = format!("{}: {error}", decoded.name);
            return;
        }
        let packet = self.stamps.len();
        self.stamps.push(stamp);
        // A log may list its newest frames first. A packet with no date never displaces one that has.
        let is_newer_than = |other: Stamp| stamp.utc >= other.utc;
        if is_newer_than(self.stamps[self.latest]) {
            self.latest = packet;
        }
        let has_values = decoded.fields.iter().any(|field| !field.is_framing());
        // Where a format marks no value as main, its first few stand in.
        let is_unmarked = decoded.format != APRS && !decoded.fields.iter().any(Field::is_main);
        let (mut next, mut stand_ins) = (
            0,
            if is_unmarked {
                decoded.main().count()
            } else {
                0
            },
        );
        for field in decoded
            .fields
            .into_iter()
            .filter(|field| !field.is_framing() || !has_values)
        {
            let Some(place) = self.channel_for(&field, &decoded.format, &decoded.name, next) else {
                continue;
            };
            next = place + 1;
            let channel = &mut self.channels[place];
            channel.is_main |= stand_ins > 0;
            stand_ins = stand_ins.saturating_sub(1);
            if let Some(number) = field.number() {
                channel.packets.push(packet as u32);
                channel.numbers.push(number);
                let ends = channel
                    .extremes
                    .into_iter()
                    .flat_map(|span| [span.min, span.max]);
                channel.extremes = Some(Span::of(ends.chain([number])));
                if field.is_state() && channel.states.len() < MAX_STATES {
                    let place = channel.states.partition_point(|(code, _)| *code < number);
                    if channel
                        .states
                        .get(place)
                        .is_none_or(|(code, _)| *code != number)
                    {
                        channel.states.insert(place, (number, field.display()));
                    }
                }
            }
            if is_newer_than(self.stamps[channel.heard]) {
                (channel.latest, channel.heard) = (field, packet);
            }
        }
    }

    /// Fields mostly come in the order of their channels, so `guess` is tried first.
    fn channel_for(
        &mut self,
        field: &Field,
        format: &str,
        format_name: &str,
        guess: usize,
    ) -> Option<usize> {
        if self.channels.get(guess).is_some_and(|channel| {
            channel.latest.name() == field.name() && channel.format == format
        }) {
            return Some(guess);
        }
        let key = key(format, field.name());
        self.find(&key).or_else(|| {
            let place = Some(self.channels.len()).filter(|place| *place < MAX_CHANNELS)?;
            self.places.insert(key, place);
            self.channels.push(Channel {
                format: format.into(),
                format_name: format_name.into(),
                latest: field.clone(),
                is_main: field.is_main(),
                heard: self.stamps.len() - 1,
                packets: Vec::new(),
                numbers: Vec::new(),
                extremes: None,
                states: Vec::new(),
            });
            Some(place)
        })
    }
}

#[cfg(test)]
pub mod tests {
    use beaconscope_ax25::tnc2;

    use super::*;

    /// Adds TNC2 lines, each heard at so many Unix seconds.
    pub fn hear(history: &mut History, lines: &[(i64, &str)]) {
        for (second, line) in lines {
            let record = Record::frame(tnc2::parse(line).unwrap().to_bytes().unwrap());
            let stamp = Stamp {
                utc: Timestamp::from_second(*second).ok(),
                ..Stamp::default()
            };
            history.add(&record, stamp, false, &Library::new());
        }
    }

    #[test]
    fn the_latest_value_is_the_newest_by_its_time_and_each_field_has_its_own() {
        let mut history = History::default();
        hear(
            &mut history,
            &[
                (60, "KK6XXX>CQ:KK6XXX  00020001BV=7.0V|"),
                (30, "KK6XXX>CQ:KK6XXX  00010000BV=8.0V,SOC=50%|"),
                (90, "KE7EGC>UNDEF:GeneSat1.org00"),
            ],
        );
        let [smart, genesat] = &history.satellites[..] else {
            panic!("two satellites")
        };
        let channel = |name| &smart.channels[smart.find(&key("smart-qso-icd", name)).unwrap()];
        assert_eq!(
            (channel("bv").latest.display().as_str(), channel("bv").heard),
            ("7.0 V", 0)
        );
        assert_eq!(
            (&channel("bv").numbers[..], channel("soc").heard),
            (&[7.0, 8.0][..], 1)
        );
        assert_eq!((genesat.unreadable, genesat.stamps.len()), (1, 0));
    }

    #[test]
    fn only_aprs_stations_that_measure_something_are_kept() {
        let mut history = History::default();
        let lines = [
            "K1POS>APRS:!4903.50N/07201.75W>090/036",
            "K1MSG>APRS::K1POS    :hello{1",
            "K1WX>APRS:!4903.50N/07201.75W_220/004g005t077",
            "K1TLM>APRS:T#001,100",
            "K1TLM>APRS:>status",
        ];
        hear(&mut history, &lines.map(|line| (0, line)));
        let kept: Vec<_> = history
            .satellites
            .iter()
            .map(|it| (&*it.name, it.stamps.len()))
            .collect();
        assert_eq!(kept, [("K1WX", 1), ("K1TLM", 1)]);
        assert_eq!(history.satellites[0].find("aprs:latitude"), None);
    }

    #[test]
    fn aprs_scaling_that_comes_late_applies_to_earlier_telemetry_on_a_second_reading() {
        let lines = [
            (0, "N0CALL>APRS:T#001,100"),
            (1, "N0CALL>APRS::N0CALL   :EQNS.0,0.5,0"),
            (2, "N0CALL>APRS:T#002,102"),
        ];
        let mut history = History::default();
        hear(&mut history, &lines);
        assert!(history.is_stale);
        let mut history = history.again();
        hear(&mut history, &lines);
        let station = &history.satellites[0];
        assert_eq!(
            station.channels[station.find("aprs:a1").unwrap()].numbers,
            [50.0, 51.0]
        );
        assert!(!history.is_stale);
    }
}
