use std::io::Write;
use std::process::Command;

use beaconscope_ax25::{FrameView, tnc2};
use beaconscope_modem::Settings;
use beaconscope_sim::{Audio, Entry, Satellite, Setting, Signal, Simulator, Transmission, Uplink};
use beaconscope_station::{Record, Timestamp, decode_samples, wav};
use beaconscope_telemetry::{Decoded, Library};
use proptest::test_runner::{Config, RngSeed};

pub fn start() -> Timestamp {
    "2026-01-02T07:35:00Z".parse().unwrap()
}

/// A satellite that has sent nothing yet.
pub fn launch(satellite: Satellite, settings: impl IntoIterator<Item = Setting>) -> Simulator {
    let mut simulator = Simulator::new(satellite, start(), 1).unwrap();
    settings
        .into_iter()
        .for_each(|setting| simulator.set(setting).unwrap());
    simulator
}

pub fn run(
    satellite: Satellite,
    settings: impl IntoIterator<Item = Setting>,
    seconds: f64,
) -> Simulator {
    let mut simulator = launch(satellite, settings);
    simulator.advance(seconds).unwrap();
    simulator
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(73),
        failure_persistence: None,
        ..Config::default()
    }
}

#[derive(Clone, Debug)]
pub struct Sent {
    pub at_s: f64,
    pub transmission: Transmission,
}

impl Sent {
    pub fn end_s(&self) -> f64 {
        self.at_s + self.transmission.duration_s
    }

    pub fn frame(&self) -> &[u8] {
        match &self.transmission.signal {
            Signal::Packet(packet) => &packet.frame,
            other => panic!("{other:?} is no packet"),
        }
    }

    pub fn info(&self) -> &[u8] {
        FrameView::new(self.frame()).info()
    }

    /// The payload or the Morse text.
    pub fn text(&self) -> String {
        match &self.transmission.signal {
            Signal::Morse(text) => text.clone(),
            _ => String::from_utf8(self.info().to_vec()).unwrap(),
        }
    }

    pub fn line(&self) -> String {
        tnc2::format(self.frame())
    }

    /// What Listen makes of it, which must be one format with nothing wrong.
    pub fn decoded(&self) -> Decoded {
        let mut all = match &self.transmission.signal {
            Signal::Morse(text) => Library::new().decode_morse(text),
            _ => Library::new().decode_frame(self.frame()),
        };
        assert_eq!(all.len(), 1, "{self:?}");
        assert_eq!(all[0].error, None, "{self:?}");
        assert!(
            all[0].fields.iter().all(|field| field.warning.is_none()),
            "{:?}",
            all[0].warnings
        );
        all.remove(0)
    }

    pub fn number(&self, field: &str) -> f64 {
        let decoded = self.decoded();
        let field = decoded
            .field(field)
            .unwrap_or_else(|| panic!("no {field} in {decoded:?}"));
        field.value.as_f64().or(field.raw.as_f64()).unwrap()
    }
}

pub fn sent(simulator: &Simulator) -> Vec<Sent> {
    let sent = |entry: &Entry| {
        Some(Sent {
            at_s: entry.at_s,
            transmission: entry.transmission()?.clone(),
        })
    };
    simulator.timeline().iter().filter_map(sent).collect()
}

/// The transmissions whose titles hold `word`.
pub fn titled(simulator: &Simulator, word: &str) -> Vec<Sent> {
    sent(simulator)
        .into_iter()
        .filter(|sent| sent.transmission.title.contains(word))
        .collect()
}

pub fn times(sent: &[Sent]) -> Vec<f64> {
    sent.iter().map(|sent| sent.at_s).collect()
}

pub fn next(simulator: &mut Simulator) -> Sent {
    let before = sent(simulator).len();
    simulator.advance_to_next().unwrap();
    sent(simulator).remove(before)
}

/// Sends a frame when the air is free, and waits for the answers.
pub fn send(simulator: &mut Simulator, frame: &[u8]) -> Uplink {
    simulator.advance_until_quiet().unwrap();
    let uplink = simulator.receive(frame).unwrap();
    simulator.advance_until_quiet().unwrap();
    uplink
}

pub fn frame(line: &str) -> Vec<u8> {
    tnc2::parse(line).unwrap().to_bytes().unwrap()
}

/// A SMART-QSO command packet, put together from the document without the telemetry crate.
pub fn command_packet(id: u8, data: &[u8]) -> Vec<u8> {
    let mut packet = [&[0xEB, 0x90, 8 + data.len() as u8, id], data, &[1, 0]].concat();
    let crc = packet.iter().fold(0xFFFF_u16, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte) << 8, |crc, _| {
            crc << 1 ^ if crc & 0x8000 == 0 { 0 } else { 0x1021 }
        })
    });
    packet.extend(crc.to_le_bytes());
    packet
}

pub fn command_frame(packets: &[u8]) -> Vec<u8> {
    [&frame("N0CALL>KK6XXX:"), packets].concat()
}

pub fn command(simulator: &mut Simulator, id: u8, data: &[u8]) -> Uplink {
    send(simulator, &command_frame(&command_packet(id, data)))
}

pub fn hear(audio: Audio) -> Vec<Record> {
    let rate_hz = audio.rate_hz();
    decode_samples(
        &audio.flatten().collect::<Vec<_>>(),
        rate_hz,
        &Settings::default(),
    )
    .unwrap()
}

/// The frames that Dire Wolf hears, or `None` if it is not installed.
pub fn dire_wolf(audio: Audio) -> Option<Vec<Vec<u8>>> {
    let (file, rate_hz) = (tempfile::NamedTempFile::new().unwrap(), audio.rate_hz());
    std::fs::write(
        &file,
        wav::encode(&audio.flatten().collect::<Vec<_>>(), rate_hz),
    )
    .unwrap();
    let Ok(output) = Command::new("atest").arg("-h").arg(file.path()).output() else {
        assert!(
            std::env::var_os("CI").is_none(),
            "Dire Wolf's atest is not installed"
        );
        // The harness would hide what eprintln! says.
        let _ = writeln!(
            std::io::stderr(),
            "SKIPPED: Dire Wolf's atest is not installed"
        );
        return None;
    };
    let mut frames: Vec<Vec<u8>> = Vec::new();
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        // A row of the dump is "  010:  " and up to 16 bytes in 48 columns.
        let Some((offset, row)) = line.split_once(":  ") else {
            continue;
        };
        let Some(Ok(offset)) = offset
            .rsplit_once("  ")
            .map(|(_, digits)| usize::from_str_radix(digits, 16))
        else {
            continue;
        };
        if offset == 0 {
            frames.push(Vec::new());
        }
        frames
            .last_mut()
            .unwrap()
            .extend(hex::decode(row[..48].replace(' ', "")).unwrap());
    }
    Some(frames)
}
