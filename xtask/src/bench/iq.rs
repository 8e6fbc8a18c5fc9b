//! I and Q: weak passes with their Doppler shift, and the speed of a USB stick's whole band.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::decoders::Decoders;
use super::report::{Table, megabytes, real_time};
use super::score::Score;
use crate::shell::Run;

const FRAMES_A_DB: f64 = 20.0;
/// As `iq.py` makes the band. Its name gives the centre.
const BAND_S: usize = 20;
const BAND_NAME: &str = "SDRSharp_20260101_120000Z_437000000Hz_IQ.wav";
const SATELLITE_HZ: u32 = 437_300_000;
const REPEATS: usize = 10;

pub fn measure(decoders: &Decoders, seed: u32) -> Result<String> {
    Ok(format!(
        "Frames right / wrong.\n\n{}\n2.4 MS/s, as a multiple of real time.\n\n{}",
        passes(decoders, seed)?,
        band(decoders, seed)?
    ))
}

/// Has the script make a file or a folder.
fn make(decoders: &Decoders, job: &str, path: &Path, seed: u32) -> Result<()> {
    let mut script = decoders.shell.command("python3 -B xtask/scripts/iq.py");
    script.arg(job).arg(path).arg(seed.to_string()).run()
}

fn sent(wav: &Path) -> Result<Vec<String>> {
    let list = fs::read_to_string(wav.with_extension("frames"))?;
    let frames = list.lines().filter(|line| !line.starts_with('#'));
    Ok(frames.map(String::from).collect())
}

fn passes(decoders: &Decoders, seed: u32) -> Result<Table> {
    let folder = decoders.work.join("iq");
    make(decoders, "passes", &folder, seed)?;
    let mut table = Table::new("link|sent|peer|the peer, tuned|Beaconscope|gain");
    for link in ["afsk1200", "fsk9600", "bpsk1200"] {
        eprintln!("Decoding a pass of {link}");
        let wav = folder.join(link).with_extension("wav");
        let tuned = wav.with_extension("tuned.wav");
        let (peer, theirs) = match link {
            "afsk1200" => ("`atest -P+`", decoders.atest(&tuned, 1200, false)?),
            "fsk9600" => ("`atest -P+`", decoders.atest(&tuned, 9600, false)?),
            _ => {
                let told = ["BPSK", "1200", "AX.25 G3RUH", "--", "--iq", "--disable_fll"];
                ("gr-satellites", decoders.gr_satellites(&tuned, &told)?)
            }
        };
        let (sent, ours) = (sent(&wav)?, decoders.native(&wav, "--format hex --iq")?);
        let [theirs, ours] = [theirs, ours].map(|heard| Score::of_frames(&sent, &heard.lines));
        let gain_db = (ours.right() as f64 - theirs.right() as f64) / FRAMES_A_DB;
        table.push(vec![
            format!("`{link}`"),
            sent.len().to_string(),
            peer.into(),
            theirs.to_string(),
            ours.to_string(),
            format!("**{gain_db:+.1} dB**"),
        ]);
    }
    Ok(table)
}

fn band(decoders: &Decoders, seed: u32) -> Result<Table> {
    let (short, long) = (
        decoders.work.join(BAND_NAME),
        decoders.work.join("iq").join(BAND_NAME),
    );
    make(decoders, "band", &short, seed)?;
    let repeat = ["repeat", &(REPEATS - 1).to_string()];
    decoders
        .shell
        .command("sox -D")
        .args([&short, &long])
        .args(repeat)
        .run()?;

    let tuned = format!("--format hex --frequency {SATELLITE_HZ}");
    let told = [
        "BPSK",
        "9600",
        "AX.25 G3RUH",
        "--",
        "--iq",
        "--f_offset",
        "300000",
    ];
    let mut runs = vec![
        (
            "gr-satellites, tuned and told the link",
            1,
            decoders.gr_satellites(&short, &told)?,
        ),
        (
            "natively, searching the band",
            1,
            decoders.native(&short, "--format hex")?,
        ),
        ("natively, tuned", 1, decoders.native(&short, &tuned)?),
        ("natively, tuned", REPEATS, decoders.native(&long, &tuned)?),
    ];
    for (repeats, wav) in [(1, &short), (REPEATS, &long)] {
        let run = decoders.tab(wav, "iq")?;
        runs.extend(run.map(|run| ("in Chromium, tuned", repeats, run)));
    }
    fs::remove_file(long)?;

    let mut table = Table::new("where|length|sent|right / wrong|speed|resident");
    for (place, repeats, run) in runs {
        let sent = vec![sent(&short)?; repeats].concat();
        table.push(vec![
            place.into(),
            format!("{} s", repeats * BAND_S),
            sent.len().to_string(),
            Score::of_frames(&sent, &run.lines).to_string(),
            real_time((repeats * BAND_S) as f64, run.seconds),
            megabytes(run.peak_bytes),
        ]);
    }
    Ok(table)
}
