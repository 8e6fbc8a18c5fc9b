//! Whether files stream: time must grow in step with their length, and memory hardly at all.

use std::fs;

use anyhow::Result;

use super::decoders::Decoders;
use super::report::{Table, megabytes};
use super::signal;
use crate::shell::Run;

const MODE: &str = "auto";
const FRAMES_A_MINUTE: usize = 10;
const MINUTES: [usize; 2] = [12, 120];

pub fn measure(decoders: &Decoders) -> Result<String> {
    let lines = signal::text_file(decoders, &signal::packets(FRAMES_A_MINUTE))?;
    let minute = signal::noisy(decoders, "afsk1200", &lines, 60.0)?;
    let wav = decoders.work.join("long.wav");
    let (mut native, mut tab) = (Vec::new(), Vec::new());
    for minutes in MINUTES {
        eprintln!("Decoding {minutes} minutes");
        decoders
            .shell
            .command("sox")
            .args([&minute, &wav])
            .args(["repeat", &(minutes - 1).to_string()])
            .run()?;
        native.push(decoders.native(&wav, &format!("--format hex --mode {MODE}"))?);
        tab.extend(decoders.tab(&wav, MODE)?);
    }
    fs::remove_file(wav)?;

    let mut table =
        Table::new("where|length|frames heard|time|against 12 minutes|resident|private");
    for (place, runs) in [("natively", native), ("in Chromium", tab)] {
        for (minutes, run) in MINUTES.iter().zip(&runs) {
            table.push(vec![
                place.into(),
                format!("{minutes} min"),
                format!("{} of {}", run.lines.len(), minutes * FRAMES_A_MINUTE),
                format!("{:.1} s", run.seconds),
                format!("{:.1}×", run.seconds / runs[0].seconds),
                megabytes(run.peak_bytes),
                megabytes(run.private_bytes),
            ]);
        }
    }
    Ok(format!("A 48 kHz WAV file in mode `{MODE}`.\n\n{table}"))
}
