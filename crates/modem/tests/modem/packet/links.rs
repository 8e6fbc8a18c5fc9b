//! Every link of the framing table through audio: in noise, beside peers, and off the air.

use std::path::Path;

use beaconscope_modem::packet::{MissCause, Transmitter};
use beaconscope_modem::{Event, Link, Mode, Receiver, Settings};

use super::{RATE_HZ, beacon, frames_of, hear, hear_bytes, through};
use crate::support::{convert, gaussian, peer, receive, recording, wav_file};

/// Random packets as the link's receiver will give them, and their audio.
fn send(link: Link, count: usize, len: usize, seed: u64) -> (Vec<Vec<u8>>, Vec<f32>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let transmitter = Transmitter::for_link(link, RATE_HZ).unwrap();
    let silence = vec![0.0; RATE_HZ as usize / 10];
    let (mut sent, mut audio) = (Vec::new(), silence.clone());
    for _ in 0..count {
        let packet = beacon(&Vec::from_iter((16..len).map(|_| random.u8(..))));
        sent.push(transmitter.encode(&packet).unwrap().packet);
        audio.extend([&transmitter.modulate(&packet), &silence[..]].concat());
    }
    (sent, audio)
}

fn in_noise(audio: &[f32], link: Link, symbol_snr_db: f32) -> Vec<f32> {
    let snr_db = symbol_snr_db + 10.0 * (link.baud() as f32 / 2500.0).log10();
    through(audio, |channel| channel.snr_db = Some(snr_db))
}

fn link(text: &str) -> Link {
    text.parse().unwrap()
}

#[test]
fn every_link_is_heard_unasked_in_noise_and_none_invents_a_packet_in_more() {
    let others = [
        "afsk2400",
        "fsk300/ax100",
        "fsk2400/ax25",
        "bpsk4800",
        "fsk12500/ao40:short",
        "fsk20000/ccsds:dsn",
    ];
    let mut faults = Vec::new();
    for (seed, link) in (0..).zip(Link::common().chain(others.map(link))) {
        let (sent, audio) = send(link, 3, 60, seed);
        for symbol_snr_db in [13.0, 5.0] {
            let heard = hear(&in_noise(&audio, link, symbol_snr_db), RATE_HZ, Mode::ALL);
            let is_right = |at: usize| {
                let (own, label) = (heard[at].link, link.label());
                own.label() == label
                    && sent.contains(&heard[at].bytes)
                    && heard[..at]
                        .iter()
                        .all(|other| other.bytes != heard[at].bytes)
            };
            let right = (0..heard.len()).filter(|&at| is_right(at)).count();
            let (missed, invented) = (sent.len() - right, heard.len() - right);
            if invented > 0 || (missed > 0 && symbol_snr_db > 10.0) {
                faults.push(format!(
                    "{link} at {symbol_snr_db} dB: {missed} missed, {invented} invented"
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Each figure is about 1 dB over what the code needs with perfect synchronisation.
#[test]
fn codes_work_near_their_limits() {
    for (name, len, symbol_snr_db) in [
        ("fsk4800/ax100", 100, 5.0),
        ("fsk9600/usp", 100, 1.0),
        ("bpsk9600/ccsds", 223, 1.0),
        ("bpsk1200/ao40", 256, 1.0),
        ("bpsk1200/g3ruh", 80, 7.5),
    ] {
        let (sent, audio) = send(link(name), 4, len, 7);
        assert_eq!(
            hear_bytes(
                &in_noise(&audio, link(name), symbol_snr_db),
                RATE_HZ,
                Mode::ALL
            ),
            sent,
            "{name}"
        );
    }
}

#[test]
fn a_chosen_link_is_heard_at_any_baud_and_bpsk_at_any_carrier() {
    for (name, carrier_hz) in [
        ("fsk7000", 0.0),
        ("afsk900", 0.0),
        ("bpsk1200", 1100.0),
        ("bpsk1200", 17_300.0),
        ("bpsk3100", 6000.0),
    ] {
        let mut transmitter = Transmitter::for_link(link(name), RATE_HZ).unwrap();
        transmitter.carrier_hz = carrier_hz;
        let audio = in_noise(
            &transmitter.modulate(&beacon(b"at any baud")),
            link(name),
            15.0,
        );
        let mut receiver =
            Receiver::new(RATE_HZ, &Settings::for_links(&[link(name)], true)).unwrap();
        let heard = frames_of([receiver.push(&audio), receiver.finish()].concat());
        assert_eq!(
            (heard.len(), heard[0].link, heard[0].mode),
            (1, link(name), Mode::Other),
            "{name}"
        );
        assert!(
            (f64::from(heard[0].quality.carrier_hz.unwrap_or_default()) - carrier_hz).abs() < 20.0
        );
    }
}

#[test]
fn afsk_is_heard_at_the_slow_bauds_of_the_swsu_satellites() {
    let mut transmitter = Transmitter::new(Mode::Afsk1200, RATE_HZ).unwrap();
    for baud in [1123.0, 1145.0, 1240.0] {
        transmitter.baud = baud;
        let audio = through(&transmitter.modulate(&beacon(&[0x5A; 60])), |channel| {
            channel.snr_db = Some(6.0)
        });
        assert_eq!(
            hear_bytes(&audio, RATE_HZ, Mode::ALL),
            [beacon(&[0x5A; 60])],
            "{baud}"
        );
    }
}

#[test]
fn a_packet_comes_within_half_a_second_of_its_end_however_the_audio_is_cut() {
    for name in [
        "bpsk1200",
        "bpsk1200/ao40",
        "fsk1200/ax100",
        "fsk9600/usp",
        "afsk1200/fx25",
        "afsk300",
    ] {
        let (_, mut audio) = send(link(name), 1, 60, 1);
        audio.extend([0.0; RATE_HZ as usize]);
        let audio = in_noise(&audio, link(name), 15.0);
        let mut receiver = Receiver::new(RATE_HZ, &Settings::default()).unwrap();
        let mut events = Vec::new();
        for (chunk, end) in audio.chunks(500).zip((500..).step_by(500)) {
            for event in receiver.push(chunk) {
                assert!(
                    matches!(&event, Event::Frame(frame) if end - frame.end < u64::from(RATE_HZ) / 2),
                    "{name}: {event:?} at {end}"
                );
                events.push(event);
            }
        }
        assert_eq!(events.len(), 1, "{name}");
        assert_eq!(
            events,
            receive(&audio, RATE_HZ, Mode::ALL, usize::MAX),
            "{name}"
        );
    }
}

#[test]
fn a_burst_that_gives_nothing_says_how_far_it_got() {
    let mut random = fastrand::Rng::with_seed(1);
    for (name, kept, cause) in [
        ("fsk4800/ax100", 1300, MissCause::Uncorrectable),
        ("bpsk1200", 0, MissCause::NoFraming),
        ("fsk9600", 0, MissCause::NoFraming),
    ] {
        let transmitter = Transmitter::for_link(link(name), RATE_HZ).unwrap();
        let mut levels = transmitter.levels(&beacon(&[1; 150]));
        levels[kept..].fill_with(|| random.bool());
        let events = receive(
            &in_noise(&transmitter.modulate_levels(&levels), link(name), 15.0),
            RATE_HZ,
            Mode::ALL,
            4096,
        );
        assert!(
            matches!(&events[..], [Event::Missed(miss)] if miss.cause == cause && miss.link == link(name)),
            "{name}: {events:?}"
        );
    }
}

#[test]
fn noise_and_random_data_at_each_baud_give_no_packet() {
    let mut random = fastrand::Rng::with_seed(2);
    for name in [
        "afsk1200", "afsk4800", "fsk1200", "fsk4800", "fsk19200", "bpsk1200", "bpsk9600",
    ] {
        let levels = Vec::from_iter((0..3 * link(name).baud()).map(|_| random.bool()));
        let mut audio = in_noise(
            &Transmitter::for_link(link(name), RATE_HZ)
                .unwrap()
                .modulate_levels(&levels),
            link(name),
            8.0,
        );
        audio.extend((0..RATE_HZ).map(|_| 0.1 * gaussian(&mut random) as f32));
        assert_eq!(hear(&audio, RATE_HZ, Mode::ALL), [], "{name}");
    }
}

#[test]
fn gr_satellites_hears_each_link_that_it_has() {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../xtask/scripts/gr_sat.py");
    if peer("gr_satellites", &["--version"], b"").is_none() {
        return;
    }
    for (name, len, told) in [
        ("fsk4800/ax100", 60, "FSK|4800|AX100 ASM+Golay"),
        ("fsk9600/ax100-rs", 60, "FSK|9600|AX100 Reed Solomon"),
        (
            "afsk4800/u482c",
            60,
            "AFSK|4800|U482C|af_carrier: 3600|deviation: -1200",
        ),
        ("fsk9600/usp", 60, "FSK|9600|USP"),
        ("fsk9600/cc11xx", 60, "FSK|9600|Reaktor Hello World"),
        (
            "fsk9600/ccsds-rs",
            223,
            "FSK|9600|CCSDS Reed-Solomon|frame size: 223|RS basis: dual",
        ),
        (
            "fsk9600/ccsds",
            223,
            "FSK|9600|CCSDS Concatenated|frame size: 223|RS basis: dual",
        ),
        (
            "bpsk9600/ccsds:conventional:differential",
            114,
            "BPSK|9600|CCSDS Concatenated|frame size: 114|RS basis: conventional|precoding: differential",
        ),
        ("bpsk1200/ao40", 256, "DBPSK|1200|AO-40 FEC"),
        ("fsk1250/ao40", 128, "FSK|1250|AO-40 FEC short"),
        ("bpsk1200", 60, "BPSK|1200|AX.25"),
        ("bpsk9600", 60, "BPSK|9600|AX.25 G3RUH"),
    ] {
        let (sent, audio) = send(link(name), 3, len, 3);
        let file = wav_file(&in_noise(&audio, link(name), 25.0), RATE_HZ);
        let arguments = [script.to_str().unwrap(), file.path().to_str().unwrap()]
            .into_iter()
            .chain(told.split('|'));
        let heard =
            String::from_utf8(peer("python3", &Vec::from_iter(arguments), b"").unwrap()).unwrap();
        // Its loops may still be locking during the first.
        assert!(
            sent[1..]
                .iter()
                .all(|packet| heard.contains(&hex::encode(packet))),
            "{name}: {heard}"
        );
    }
}

#[test]
fn every_listed_packet_of_the_satellites_recordings_is_heard_once() {
    let Some(folder) = recording("sky") else {
        return;
    };
    let mut tried = 0;
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let list = std::fs::read_to_string(path.with_extension("frames")).unwrap();
        if path.extension().unwrap() != "wav" || list.contains("--iq") {
            continue;
        }
        let Some(audio) = convert("wav", &std::fs::read(&path).unwrap(), RATE_HZ) else {
            return;
        };
        let mut heard = Vec::from_iter(
            hear_bytes(&audio, RATE_HZ, Mode::ALL)
                .iter()
                .map(hex::encode),
        );
        for listed in list
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            // The lists differ on keeping a packet's CRC.
            let is_same = |own: &String| {
                own.len().abs_diff(listed.len()) <= 8
                    && (own.starts_with(listed) || listed.starts_with(own))
            };
            let found = heard.iter().position(is_same);
            heard.remove(found.unwrap_or_else(|| panic!("{}: {listed}", path.display())));
        }
        // GOMX-3's list lacks its first beacon.
        assert!(
            heard
                .iter()
                .all(|other| other.starts_with("82a7800100572f0ea2")),
            "{}: {heard:?}",
            path.display()
        );
        tried += 1;
    }
    assert!(tried > 0);
}
