//! Packets against noise on the links that Dire Wolf lacks, beside gr-satellites.

use anyhow::Result;

use super::decoders::Decoders;
use super::plot::{self, Chart};
use super::report::Table;
use super::score::Score;
use super::signal;
use crate::shell::Run;

const PACKETS: usize = 96;
/// Es/N0 falls evenly by this much, from a start that suits each link.
const SPAN_DB: usize = 12;

/// Our link, the packet's size, the first Es/N0 in dB, and how gr-satellites is told the link.
const LINKS: [(&str, usize, i32, &[&str]); 8] = [
    ("bpsk1200/g3ruh", 80, 15, &["BPSK", "1200", "AX.25 G3RUH"]),
    ("bpsk9600/g3ruh", 80, 15, &["BPSK", "9600", "AX.25 G3RUH"]),
    (
        "fsk4800/ax100",
        100,
        12,
        &["FSK", "4800", "AX100 ASM+Golay"],
    ),
    (
        "fsk9600/ax100-rs",
        100,
        14,
        &["FSK", "9600", "AX100 Reed Solomon"],
    ),
    (
        "afsk4800/u482c",
        100,
        15,
        &[
            "AFSK",
            "4800",
            "U482C",
            "af_carrier: 3600",
            "deviation: -1200",
        ],
    ),
    ("fsk9600/usp", 100, 9, &["FSK", "9600", "USP"]),
    (
        "fsk9600/ccsds",
        223,
        9,
        &[
            "FSK",
            "9600",
            "CCSDS Concatenated",
            "frame size: 223",
            "RS basis: dual",
        ],
    ),
    ("bpsk1200/ao40", 256, 9, &["DBPSK", "1200", "AO-40 FEC"]),
];

/// The table, and its plot.
pub fn measure(decoders: &Decoders, seed: u32) -> Result<(String, String)> {
    let mut table = Table::new("link|Es/N0|sent|gr-satellites|Beaconscope|gain");
    let mut charts = Vec::new();
    for (link, size, first_db, told) in LINKS {
        eprintln!("Decoding {link}");
        let sent = packets(size, seed);
        let (list, wav) = (
            signal::text_file(decoders, &sent.join("\n"))?,
            decoders.work.join("link.wav"),
        );
        let mut encode = decoders.shell.program(&decoders.command);
        encode
            .args(["encode", "--gap", "0.1", "--mode", link, "-o"])
            .args([&wav, &list])
            .read()?;
        let mut add_noise = decoders
            .shell
            .command("python3 xtask/scripts/corpus.py ramp");
        let numbers = [seed as i32, first_db, SPAN_DB as i32].map(|number| number.to_string());
        add_noise.arg(&wav).arg(told[1]).args(numbers).run()?;

        let ours = Score::of_frames(&sent, &decoders.native(&wav, "--format hex")?.lines);
        let peer = Score::of_frames(&sent, &decoders.gr_satellites(&wav, told)?.lines);
        let gain_db = (ours.right() as f64 - peer.right() as f64) * SPAN_DB as f64 / PACKETS as f64;
        table.push(vec![
            format!("`{link}`"),
            format!("{first_db} to {} dB", first_db - SPAN_DB as i32),
            PACKETS.to_string(),
            peer.to_string(),
            ours.to_string(),
            format!("**{gain_db:+.1} dB**"),
        ]);
        charts.push(Chart {
            name: link.into(),
            span_db: SPAN_DB,
            lines: vec![("ours", ours.heard), ("peer", peer.heard)],
        });
    }
    let legend = [
        ("ours", "Beaconscope, told nothing"),
        ("peer", "gr-satellites, told the link"),
    ];
    Ok((
        format!("Packets right / wrong.\n\n{table}"),
        plot::against_noise(&legend, &charts),
    ))
}

/// Frames from N0CALL to CQ with random bytes, in hex.
fn packets(size: usize, seed: u32) -> Vec<String> {
    const HEADER: &str = "86a240404040e09c60868298986103f0";
    let mut state = u64::from(seed);
    let mut byte = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        format!("{:02x}", state >> 56)
    };
    let packet = |_| (HEADER.len() / 2..size).fold(HEADER.to_owned(), |hex, _| hex + &byte());
    (0..PACKETS).map(packet).collect()
}
