//! What the tests of several modes share.

use std::f64::consts::TAU;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, thread};

use beaconscope_modem::{Event, Mode, Receiver, Settings};

/// Says aloud that a test cannot run. In CI that is a failure.
pub fn skip(reason: &str) {
    assert!(env::var_os("CI").is_none(), "{reason}");
    // The harness would hide what eprintln! says.
    let test = thread::current();
    let _ = writeln!(
        std::io::stderr(),
        "SKIPPED {}: {reason}",
        test.name().unwrap_or("a test")
    );
}

/// What another program prints for an input, or `None`, said aloud, if it is not installed.
pub fn peer(program: &str, arguments: &[&str], input: &[u8]) -> Option<Vec<u8>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdin(Stdio::from(file.reopen().unwrap()));
    let output = command
        .output()
        .map_err(|_| skip(&format!("{program} is not installed")))
        .ok()?;
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Some(output.stdout)
}

/// A file among the off-air recordings, or `None`, said aloud, if they are not at hand.
pub fn recording(name: &str) -> Option<PathBuf> {
    let Some(folder) = env::var_os("BEACONSCOPE_RECORDINGS") else {
        skip("BEACONSCOPE_RECORDINGS is not set");
        return None;
    };
    Some(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../..")
            .join(folder)
            .join(name),
    )
}

/// Audio of any kind that sox reads, as one channel at `rate_hz`.
pub fn convert(kind: &str, bytes: &[u8], rate_hz: u32) -> Option<Vec<f32>> {
    let rate = rate_hz.to_string();
    let floats = peer(
        "sox",
        &[
            "-t", kind, "-", "-t", "f32", "-L", "-c", "1", "-r", &rate, "-",
        ],
        bytes,
    )?;
    Some(
        floats
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes))
            .collect(),
    )
}

/// The audio as a 16-bit file, for another program to read.
pub fn wav_file(audio: &[f32], rate_hz: u32) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: rate_hz,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(&file, spec).unwrap();
    audio
        .iter()
        .for_each(|x| writer.write_sample((x * 32767.0) as i16).unwrap());
    writer.finalize().unwrap();
    file
}

/// All that a receiver makes of audio that comes `chunk` samples at a time.
pub fn receive(audio: &[f32], rate_hz: u32, modes: &[Mode], chunk: usize) -> Vec<Event> {
    let mut receiver = Receiver::new(rate_hz, &Settings::new(modes, true)).unwrap();
    let mut events: Vec<Event> = audio
        .chunks(chunk)
        .flat_map(|chunk| receiver.push(chunk))
        .collect();
    events.extend(receiver.finish());
    events
}

pub fn gaussian(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}

/// Adds white noise that, in 2500 Hz, is `snr_db` under a tone of amplitude one. Then turns it down.
pub fn noisy(audio: &[f32], rate_hz: u32, snr_db: f64, seed: u64) -> Vec<f32> {
    let deviation = (0.5 / 10f64.powf(snr_db / 10.0) * f64::from(rate_hz) / 2.0 / 2500.0).sqrt();
    let mut random = fastrand::Rng::with_seed(seed);
    audio
        .iter()
        .map(|x| 0.05 * (x + (deviation * gaussian(&mut random)) as f32))
        .collect()
}

/// A tone of unbroken phase, whose pitch and amplitude are given for each time in seconds.
pub fn tone(seconds: f64, rate_hz: u32, mut shape: impl FnMut(f64) -> (f64, f64)) -> Vec<f32> {
    let (rate_hz, mut turns) = (f64::from(rate_hz), 0.0);
    let sample = |index| {
        let (hz, amplitude) = shape(index as f64 / rate_hz);
        turns = (turns + hz / rate_hz).fract();
        (amplitude * (TAU * turns).sin()) as f32
    };
    (0..(seconds * rate_hz) as usize).map(sample).collect()
}

/// What Dire Wolf's generator makes with these options, at 48 kHz.
pub fn gen_packets(options: &str) -> Option<Vec<f32>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let arguments = [
        options.split(' ').collect(),
        vec!["-r", "48000", "-o", file.path().to_str().unwrap()],
    ]
    .concat();
    peer("gen_packets", &arguments, b"")?;
    convert("wav", &std::fs::read(file).unwrap(), 48_000)
}
