//! Runs each decoder on a file, and times it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};

use crate::shell::{Run, Shell};

pub struct Decoders<'a> {
    pub shell: &'a Shell,
    /// The release `beaconscope`.
    pub command: PathBuf,
    /// A folder for passing files.
    pub work: &'a Path,
    pub browser: bool,
}

#[derive(Default)]
pub struct Decoded {
    /// One line for each thing heard: a frame in hex, unless the decoder says otherwise.
    pub lines: Vec<String>,
    pub seconds: f64,
    pub peak_bytes: Option<f64>,
    /// The peak without the program's own code, which a browser's tabs share.
    pub private_bytes: Option<f64>,
}

fn timed(command: &mut Command, parse: fn(&str) -> Vec<String>) -> Result<Decoded> {
    let start = Instant::now();
    let output = command.read()?;
    let seconds = start.elapsed().as_secs_f64();
    Ok(Decoded {
        lines: parse(&output),
        seconds,
        ..Decoded::default()
    })
}

impl Decoders<'_> {
    pub fn native(&self, wav: &Path, options: &str) -> Result<Decoded> {
        let memory = self.work.join("peak-kib");
        let mut command = self.shell.command("time -f %M -o");
        command
            .args([&memory, &self.command])
            .arg("decode")
            .args(options.split(' '))
            .arg(wav);
        let decoded = timed(&mut command, |output| {
            output.lines().map(String::from).collect()
        })?;
        let peak_kib: f64 = fs::read_to_string(memory)?.trim().parse()?;
        Ok(Decoded {
            peak_bytes: Some(1024.0 * peak_kib),
            ..decoded
        })
    }

    /// The built site in Chromium, unless the run leaves the browser out. For I and Q, `mode` is `iq`.
    pub fn tab(&self, wav: &Path, mode: &str) -> Result<Option<Decoded>> {
        if !self.browser {
            return Ok(None);
        }
        let output = self
            .shell
            .command("node tests/support/measure.js")
            .arg(mode)
            .arg(wav)
            .read()?;
        let mut lines = output.lines();
        Ok(Some(Decoded {
            seconds: lines.next().context("the browser gave no time")?.parse()?,
            peak_bytes: lines.next().and_then(|bytes| bytes.parse().ok()),
            private_bytes: lines.next().and_then(|bytes| bytes.parse().ok()),
            lines: lines.map(String::from).collect(),
        }))
    }

    /// Plays a file into Chromium's microphone, and gives the delay of each frame in milliseconds.
    pub fn live(&self, wav: &Path) -> Result<Vec<f64>> {
        let output = self
            .shell
            .command("node tests/support/measure.js live")
            .arg(wav)
            .read()?;
        Ok(output.lines().map(str::parse).collect::<Result<_, _>>()?)
    }

    pub fn atest(&self, wav: &Path, baud: u32, repair: bool) -> Result<Decoded> {
        let bits = u8::from(repair);
        let scrambled = if baud > 1200 { "-g" } else { "" };
        timed(
            self.shell
                .command(&format!("atest -B {baud} {scrambled} -P+ -F{bits} -h"))
                .arg(wav),
            atest_frames,
        )
    }

    /// `told` is the link and any options, as `gr_sat.py` takes them.
    pub fn gr_satellites(&self, wav: &Path, told: &[&str]) -> Result<Decoded> {
        let mut script = self.shell.command("python3 xtask/scripts/gr_sat.py --time");
        let output = script.arg(wav).args(told).read()?;
        let mut words = output.split_whitespace();
        Ok(Decoded {
            seconds: words
                .next()
                .context("gr-satellites gave no time")?
                .parse()?,
            lines: words.map(String::from).collect(),
            ..Decoded::default()
        })
    }

    /// Gives each frame's text, since multimon-ng prints no bytes. It has no modem for 4800 bit/s.
    pub fn multimon(&self, wav: &Path, baud: u32) -> Result<Option<Decoded>> {
        let modem = match baud {
            1200 => "AFSK1200",
            9600 => "FSK9600",
            _ => return Ok(None),
        };
        let raw = self.work.join("multimon.raw");
        let mut convert = self.shell.command("sox -R -V1");
        convert
            .arg(wav)
            .args(["-r", "22050", "-e", "signed", "-b", "16"])
            .arg(&raw)
            .args(["remix", "1"])
            .run()?;
        let mut command = self
            .shell
            .command(&format!("multimon-ng -q -t raw -a {modem}"));
        timed(command.arg(&raw), multimon_texts).map(Some)
    }
}

/// Reads the hex dumps of `atest -h`, whose rows look like `  010:  61 03 f0 ...  a..`.
fn atest_frames(output: &str) -> Vec<String> {
    const ROW_CHARS: usize = 16 * 3;
    let mut frames: Vec<String> = Vec::new();
    for line in output.lines() {
        let Some((head, row)) = line.split_once(":  ") else {
            continue;
        };
        // A colour code may stand before the offset.
        let Some((_, offset)) = head.split_once("  ") else {
            continue;
        };
        if offset.len() != 3 || usize::from_str_radix(offset, 16).is_err() {
            continue;
        }
        if offset == "000" {
            frames.push(String::new());
        }
        if let Some(frame) = frames.last_mut() {
            frame.extend(row.chars().take(ROW_CHARS).filter(char::is_ascii_hexdigit));
        }
    }
    frames
}

/// multimon-ng prints a line of addresses for each frame, and then its text.
fn multimon_texts(output: &str) -> Vec<String> {
    let mut texts: Vec<String> = Vec::new();
    for line in output.lines() {
        if line.starts_with("AFSK1200: ") || line.starts_with("FSK9600: ") {
            texts.push(String::new());
        } else if let Some(text) = texts.last_mut() {
            text.push_str(line);
        }
    }
    texts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hex_dump_is_read_without_its_text_column() {
        let output = "\x1b[38;2;0;192;0m[0] A>B:ab:  cd\n------\n\
            \x20 000:  84 40 40 40 40 40 e0 82 40 40 40 40 40 e1 03 f0  .@@@@@..@@@@@...\n\
            \x20 010:  61 62                                            ab\n------\n\
            \x1b[0m  000:  01 02                                            ..\n";
        assert_eq!(
            atest_frames(output),
            ["844040404040e0824040404040e103f06162", "0102"]
        );
    }

    #[test]
    fn a_text_of_several_lines_is_one_frame() {
        let output =
            "AFSK1200: fm A-0 to B-0 UI  pid=F0\none\ntwo\nAFSK1200: fm A-0 to B-0 SABM+\n";
        assert_eq!(multimon_texts(output), ["onetwo", ""]);
    }
}
