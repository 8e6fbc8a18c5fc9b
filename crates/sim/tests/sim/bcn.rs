//! The tests of section 9 of SMART-QSO's beacon ICD. BCN-022, the RF power, needs a transmitter.

use std::f64::consts::TAU;

use beaconscope_modem::Mode;
use beaconscope_modem::packet::read_levels;
use beaconscope_sim::{Audio, ORBIT_S, PowerMode, Satellite, Setting, Simulator, Sound};

use crate::support::*;

const ICD: Satellite = Satellite::SmartQsoIcd;
const FLAG: &str = "01111110";
const BAUD: f64 = 1200.0;
/// Forty samples a bit.
const RATE_HZ: u32 = 48_000;

fn audio(simulator: &Simulator, rate_hz: u32) -> Audio {
    let mut sound = Sound::default();
    (sound.rate_hz, sound.longest_pause_s) = (rate_hz, Some(0.2));
    sound.render(simulator.timeline()).unwrap()
}

/// A first beacon whose text needs stuffing: `~` is a flag, and `?` has six ones too.
fn awkward_beacon() -> Simulator {
    run(ICD, [Setting::Text("~~~ ??? }|{ ___ >>>".into())], 0.0)
}

/// The samples from the first tone to the last.
fn burst(simulator: &Simulator, rate_hz: u32) -> Vec<f32> {
    let samples: Vec<f32> = audio(simulator, rate_hz).flatten().collect();
    let sounds = |sample: &f32| *sample != 0.0;
    samples[samples.iter().position(sounds).unwrap()..=samples.iter().rposition(sounds).unwrap()]
        .to_vec()
}

/// The frequency of a pure tone: any three samples in a row obey x0 + x2 = 2 cos(step) x1.
fn frequency_hz(tone: &[f32], rate_hz: u32) -> f64 {
    let sum = |term: fn(&[f32]) -> f32| tone.windows(3).map(|x| f64::from(term(x))).sum::<f64>();
    (sum(|x| (x[0] + x[2]) * x[1]) / sum(|x| 2.0 * x[1] * x[1])).acos() * f64::from(rate_hz) / TAU
}

/// The frequency in the middle of each bit, measured with none of the product's code.
fn tones_hz(simulator: &Simulator, rate_hz: u32) -> Vec<f64> {
    let (samples, per_bit) = (burst(simulator, rate_hz), f64::from(rate_hz) / BAUD);
    let middle = |bit: usize| {
        &samples[((bit as f64 + 0.2) * per_bit) as usize..((bit as f64 + 0.8) * per_bit) as usize]
    };
    let bits = (samples.len() as f64 / per_bit).round() as usize;
    (0..bits)
        .map(|bit| frequency_hz(middle(bit), rate_hz))
        .collect()
}

fn marks(simulator: &Simulator) -> Vec<bool> {
    tones_hz(simulator, RATE_HZ)
        .iter()
        .map(|&hz| hz < 1700.0)
        .collect()
}

/// The bits on air: a change of tone is 0. The first has no tone before it, and opens a flag.
fn bits(simulator: &Simulator) -> String {
    let marks = marks(simulator);
    std::iter::once('0')
        .chain(
            marks
                .windows(2)
                .map(|pair| if pair[0] == pair[1] { '1' } else { '0' }),
        )
        .collect()
}

/// The bits between the 50 opening and the 10 closing flags.
fn stuffed_body(simulator: &Simulator) -> String {
    let bits = bits(simulator);
    let body = bits
        .strip_prefix(&FLAG.repeat(50))
        .and_then(|rest| rest.strip_suffix(&FLAG.repeat(10)));
    body.expect("50 flags before and 10 after").into()
}

fn bytes_on_air(simulator: &Simulator) -> Vec<u8> {
    let bits = stuffed_body(simulator).replace("111110", "11111");
    assert_eq!(bits.len() % 8, 0);
    bits.as_bytes()
        .chunks(8)
        .map(|byte| byte.iter().rfold(0, |value, bit| value << 1 | bit & 1))
        .collect()
}

fn reference_fcs(bytes: &[u8]) -> u16 {
    !bytes.iter().fold(0xFFFF_u16, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte), |crc, _| {
            crc >> 1 ^ if crc & 1 == 0 { 0 } else { 0x8408 }
        })
    })
}

fn text_of(beacon: &Sent) -> String {
    beacon.text().split_once('|').unwrap().1.into()
}

#[test]
fn bcn_001_frame_structure() {
    let simulator = run(ICD, [], 0.0);
    let on_air = bytes_on_air(&simulator);
    let shifted = |callsign: &str| callsign.bytes().map(|byte| byte << 1).collect::<Vec<_>>();
    assert_eq!(
        on_air[..16],
        [
            shifted("CQ    "),
            vec![0xE0],
            shifted("KK6XXX"),
            vec![0x61, 0x03, 0xF0]
        ]
        .concat()
    );
    assert_eq!(&on_air[16..32], b"KK6XXX  00000735");
    assert_eq!(&on_air[..on_air.len() - 2], sent(&simulator)[0].frame());
}

#[test]
fn bcn_002_crc_calculation() {
    assert_eq!(
        reference_fcs(b"123456789"),
        0x906E,
        "the published check value"
    );
    for simulator in [run(ICD, [], 0.0), awkward_beacon()] {
        let on_air = bytes_on_air(&simulator);
        let (frame, fcs) = on_air.split_at(on_air.len() - 2);
        assert_eq!(fcs, reference_fcs(frame).to_le_bytes());
    }
}

#[test]
fn bcn_003_bit_stuffing() {
    let simulator = awkward_beacon();
    let (body, frame) = (
        stuffed_body(&simulator),
        sent(&simulator)[0].frame().to_vec(),
    );
    let with_fcs = [&frame[..], &reference_fcs(&frame).to_le_bytes()].concat();
    let plain: String = with_fcs
        .iter()
        .map(|byte| format!("{:08b}", byte.reverse_bits()))
        .collect();
    assert!(plain.contains("111111") && !body.contains("111111"));
    assert_eq!(body, plain.replace("11111", "111110"));
}

#[test]
fn bcn_004_nrzi_encoding() {
    let simulator = awkward_beacon();
    let marks = marks(&simulator);
    let changes: Vec<bool> = marks.windows(2).map(|pair| pair[0] != pair[1]).collect();
    // The second flag, and the "C" of CQ, which is 0x86 and goes low bit first.
    assert_eq!(changes[7..15], [0, 1, 1, 1, 1, 1, 1, 0].map(|bit| bit == 0));
    assert_eq!(
        changes[399..407],
        [0, 1, 1, 0, 0, 0, 0, 1].map(|bit| bit == 0)
    );

    let samples: Vec<f32> = audio(&simulator, RATE_HZ).flatten().collect();
    let spell = |levels: Vec<bool>| {
        levels
            .iter()
            .map(|&mark| if mark { 'M' } else { 'S' })
            .collect::<String>()
    };
    let heard = read_levels(&samples, RATE_HZ, Mode::Afsk1200)
        .iter()
        .map(|soft| soft.level)
        .collect();
    assert!(spell(heard).contains(&spell(marks[80..marks.len() - 8].to_vec())));
}

#[test]
fn bcn_010_telemetry_format() {
    // Each key with its unit, its decimals and its range in appendix B.
    let keys = [
        ("BV", "V", 1, 6.0..=8.4),
        ("BI", "mA", 0, -2000.0..=2000.0),
        ("BT", "C", 1, -20.0..=60.0),
        ("SOC", "%", 0, 0.0..=100.0),
        ("SV", "V", 1, 0.0..=12.0),
        ("SI", "mA", 0, 0.0..=1000.0),
        ("BUSV", "V", 2, 4.5..=5.5),
        ("M", "", 0, 0.0..=2.0),
        ("UP", "s", 0, 0.0..=4_294_967_296.0),
        ("RC", "", 0, 0.0..=65_535.0),
    ];
    let extremes = [0, 100].map(|percent| run(ICD, [Setting::Charge(percent)], 0.0));
    for beacon in extremes
        .iter()
        .chain([&run(ICD, [], ORBIT_S)])
        .flat_map(sent)
    {
        let text = beacon.text();
        let pairs: Vec<&str> = text[16..].split('|').next().unwrap().split(',').collect();
        assert_eq!(pairs.len(), keys.len(), "{text}");
        for (pair, (key, unit, decimals, range)) in pairs.iter().zip(&keys) {
            let number = pair
                .strip_prefix(&format!("{key}="))
                .and_then(|rest| rest.strip_suffix(unit))
                .expect(pair);
            assert_eq!(
                number.split_once('.').map_or(0, |(_, digits)| digits.len()),
                *decimals,
                "{pair}"
            );
            assert!(range.contains(&number.parse::<f64>().unwrap()), "{pair}");
        }
    }
}

#[test]
fn bcn_011_ai_text_integration() {
    let own = text_of(&sent(&run(ICD, [Setting::Charge(68)], 0.0))[0]);
    assert!(
        own.contains("68%") && own.ends_with("73 de KK6XXX!"),
        "{own}"
    );

    let typed = "Over the Pacific | 420 km, BV=9. 73!";
    let beacon = &sent(&run(ICD, [Setting::Text(typed.into())], 0.0))[0];
    assert_eq!(text_of(beacon), typed);
    assert_eq!(
        beacon.decoded().field("text").unwrap().value.as_str(),
        Some(typed)
    );
}

#[test]
fn bcn_012_fallback_selection() {
    let templates = [
        "SMART-QSO CubeSat - AI Beacon Demo. Payload inactive. 73!",
        "Hello from SMART-QSO! Autonomous AI beacon experiment. 73!",
        "SMART-QSO: Experimenting with onboard AI for ham radio. 73!",
        "CQ CQ from SMART-QSO satellite. AI payload in standby. 73!",
    ];
    let causes = [
        Setting::Payload(false),
        Setting::Mode(PowerMode::Safe),
        Setting::Text("two\nlines".into()),
        Setting::Text("73 de Zoë".into()),
        Setting::Text("x".repeat(176)),
    ];
    for (index, template) in (0..).zip(templates) {
        for cause in &causes {
            let simulator = run(ICD, [Setting::Template(index), cause.clone()], 0.0);
            assert_eq!(text_of(&sent(&simulator)[0]), template, "{cause}");
        }
    }
    assert!(launch(ICD, []).set(Setting::Template(4)).is_err());
}

#[test]
fn bcn_013_length_limits() {
    let mut longest = 0;
    for length in 140..=260 {
        let typed = "x".repeat(length);
        let simulator = run(ICD, [Setting::Text(typed.clone())], 0.0);
        let beacon = &sent(&simulator)[0];
        let fits = beacon.info().len() - text_of(beacon).len() + length <= 256;
        assert_eq!(
            text_of(beacon) == typed,
            fits,
            "a text goes whole or not at all"
        );
        assert_eq!(simulator.text_problems().is_empty(), fits);
        longest = longest.max(beacon.info().len());
    }
    assert_eq!(longest, 256);
}

#[test]
fn bcn_020_afsk_modulation() {
    let simulator = run(ICD, [], 60.0);
    let frames: Vec<Vec<u8>> = sent(&simulator)
        .iter()
        .map(|beacon| beacon.frame().to_vec())
        .collect();
    assert_eq!(frames.len(), 3);
    for rate_hz in [22_050, 44_100, 48_000] {
        let records = hear(audio(&simulator, rate_hz));
        assert_eq!(
            records
                .iter()
                .map(|record| record.frame_bytes().unwrap())
                .collect::<Vec<_>>(),
            frames
        );
        if let Some(heard) = dire_wolf(audio(&simulator, rate_hz)) {
            assert_eq!(heard, frames);
        }
    }
}

#[test]
fn bcn_021_frequency_accuracy() {
    for rate_hz in [22_050, 44_100, 48_000] {
        let tones = tones_hz(&awkward_beacon(), rate_hz);
        let near = |nominal_hz: f64| {
            tones
                .iter()
                .filter(|&&hz| (hz - nominal_hz).abs() <= 50.0)
                .count()
        };
        assert!(near(1200.0) > 300 && near(2200.0) > 300);
        assert_eq!(near(1200.0) + near(2200.0), tones.len());
    }
}

#[test]
fn bcn_023_timing() {
    for (mode, interval_s) in [
        (PowerMode::Safe, 60.0),
        (PowerMode::Idle, 30.0),
        (PowerMode::Active, 30.0),
    ] {
        let simulator = run(ICD, [Setting::Mode(mode)], 2.0 * interval_s);
        assert_eq!(
            times(&sent(&simulator)),
            [0.0, interval_s, 2.0 * interval_s]
        );

        let records = hear(Sound::default().render(simulator.timeline()).unwrap());
        let heard_s: Vec<f64> = records
            .iter()
            .map(|record| record.offset_s.unwrap())
            .collect();
        assert_eq!(heard_s.len(), 3);
        assert!(
            heard_s
                .windows(2)
                .all(|pair| (pair[1] - pair[0] - interval_s).abs() < 0.02),
            "{heard_s:?}"
        );
    }
}

#[test]
fn bcn_023_time_on_air() {
    let simulator = run(ICD, [Setting::Text("~".repeat(150))], 0.0);
    let beacon = &sent(&simulator)[0];
    assert!(beacon.text().ends_with("~~~"));
    let frame_s = stuffed_body(&simulator).len() as f64 / BAUD;
    assert!((beacon.transmission.duration_s - (0.5 + frame_s + 0.1)).abs() < 1e-9);
    assert!(beacon.transmission.duration_s < 5.0);
}

#[test]
fn sequence_numbers_have_four_digits_and_wrap() {
    let beacons = sent(&run(
        ICD,
        [Setting::Payload(false), Setting::Interval(Some(4))],
        40_004.0,
    ));
    let headers =
        [0, 42, 9999, 10_000, 10_001].map(|index| beacons[index].text()[8..16].to_owned());
    assert_eq!(
        headers,
        ["00000735", "00420737", "99991841", "00001841", "00011841"]
    );
}
