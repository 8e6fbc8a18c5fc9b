//! Audio from our own modulators, for the measurements that no peer can supply.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::corpus::duration_s;
use super::decoders::Decoders;
use crate::shell::Run;

/// `count` different frames of a usual length, as TNC2 lines.
pub fn packets(count: usize) -> String {
    let line = |n| {
        format!(
            "N0CALL-1>CQ:Beacon {n:04}, battery 7.8 V, panels 412 mA, radio 21 C, all nominal\n"
        )
    };
    (0..count).map(line).collect()
}

pub fn text_file(decoders: &Decoders, text: &str) -> Result<PathBuf> {
    let path = decoders.work.join("sent.txt");
    fs::write(&path, text)?;
    Ok(path)
}

/// Sends `input` in `mode`, which further options may follow, at 48 kHz under
/// repeatable white noise, which goes on alone until `least_s`.
pub fn noisy(decoders: &Decoders, mode: &str, input: &Path, least_s: f64) -> Result<PathBuf> {
    let shell = decoders.shell;
    let [clean, noise, mixed] =
        ["clean.wav", "hiss.wav", "mixed.wav"].map(|name| decoders.work.join(name));
    let mut encode = shell.program(&decoders.command);
    encode
        .args(["encode", "--rate", "48000", "--mode"])
        .args(mode.split(' '))
        .arg("-o")
        .args([&clean, input])
        .read()?;
    let seconds = duration_s(shell, &clean)?.max(least_s).to_string();
    shell
        .command("sox -R -r 48000 -n -b 16")
        .arg(&noise)
        .args(["synth", &seconds, "whitenoise", "vol", "0.2"])
        .run()?;
    shell
        .command("sox -R -m")
        .args([&clean, &noise, &mixed])
        .run()?;
    Ok(mixed)
}
