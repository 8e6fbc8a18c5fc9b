use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{env, fs, thread};

use beaconscope_station::ax25::tnc2;
use beaconscope_station::modem::iq::{Emission, Modulator};
use beaconscope_station::modem::{Mode, packet::Transmitter};

pub const BEACONSCOPE: &str = env!("CARGO_BIN_EXE_beaconscope");
/// `N0CALL>CQ:hello`, worked out from the standard.
pub const HELLO_HEX: &str = "86a240404040e09c60868298986103f068656c6c6f";
pub const HELLO: &str = "N0CALL>CQ:hello";

/// Says aloud that a test cannot run. In CI that is a failure.
fn skip(reason: &str) {
    assert!(env::var_os("CI").is_none(), "{reason}");
    let test = thread::current().name().unwrap_or_default().to_owned();
    // Unlike eprintln!, this is not captured by the test harness.
    let _ = writeln!(std::io::stderr(), "SKIPPED {test}: {reason}");
}

pub fn installed(program: &str) -> bool {
    let folders = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&folders).any(|folder| {
        folder
            .join(program)
            .with_extension(env::consts::EXE_EXTENSION)
            .is_file()
    });
    if !found {
        skip(&format!("{program} is not installed"));
    }
    found
}

pub fn recordings() -> Option<PathBuf> {
    // A relative path is meant from the workspace, and tests run in their crate.
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = env::var_os("BEACONSCOPE_RECORDINGS")
        .map(|folder| workspace.join(folder))
        .filter(|folder| folder.is_dir());
    if folder.is_none() {
        skip("BEACONSCOPE_RECORDINGS does not name a folder of recordings");
    }
    folder
}

/// A TNC2 line as AFSK at 48 kHz, with half a second of silence on each side. Unlike the audio of
/// `encode`, it has no mark.
pub fn afsk(line: &str) -> Vec<f32> {
    let frame = tnc2::parse(line).unwrap().to_bytes().unwrap();
    let burst = Transmitter::new(Mode::Afsk1200, 48_000)
        .unwrap()
        .modulate(&frame);
    [&[0.0; 24_000][..], &burst, &[0.0; 24_000]].concat()
}

/// The same on an FM carrier, as an RTL-SDR gives it.
pub fn cu8(line: &str, rate_hz: u32, offset_hz: f64) -> Vec<u8> {
    let fm = Emission::Fm {
        deviation_hz: 4000.0,
    };
    let mut samples = Modulator::new(fm, 48_000, rate_hz).push(&afsk(line), offset_hz);
    // The transmitter is keyed only for the packet, and for a moment after it.
    let (on, off) = (
        rate_hz as usize / 2,
        samples.len() - rate_hz as usize * 9 / 20,
    );
    samples[..on].fill(Default::default());
    samples[off..].fill(Default::default());
    let parts = samples.iter().flat_map(|sample| [sample.re, sample.im]);
    let mut random = fastrand::Rng::with_seed(1);
    parts
        .map(|part| (120.0 + 30.0 * part + 16.0 * random.f32()) as u8)
        .collect()
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn text(&self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        String::from_utf8_lossy(&self.stdout).into()
    }

    #[track_caller]
    pub fn lines(&self) -> Vec<String> {
        self.text().lines().map(str::to_owned).collect()
    }

    #[track_caller]
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.lines()
            .iter()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    #[track_caller]
    pub fn assert_ends(&self, status: i32, words: &str) {
        assert!(
            self.status == Some(status) && self.stderr.contains(words),
            "not {status} with {words:?}: {:?}, {}",
            self.status,
            self.stderr
        );
    }
}

/// A scratch folder in which commands run. Their words are split at spaces.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `hello.wav` in it, at 48 kHz.
    pub fn with_hello() -> Self {
        let desk = Self::new();
        desk.pipe("beaconscope encode -o hello.wav -", HELLO).text();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The samples of a WAV file that we wrote.
    pub fn samples(&self, name: &str) -> Vec<u8> {
        self.read(name).split_off(44)
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(
            words
                .next()
                .map(|name| {
                    if name == "beaconscope" {
                        BEACONSCOPE
                    } else {
                        name
                    }
                })
                .unwrap(),
        );
        command
            .args(words)
            .current_dir(&self.0)
            .env("XDG_STATE_HOME", self.path("state"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.pipe(line, "")
    }

    /// With one more argument, which may have spaces in it.
    pub fn run_on(&self, line: &str, last: impl AsRef<OsStr>) -> Outcome {
        finish(self.command(line).arg(last), &[])
    }

    pub fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Outcome {
        finish(&mut self.command(line), input.as_ref())
    }

    pub fn start(&self, line: &str) -> Running {
        Running(self.command(line).spawn().unwrap())
    }
}

fn finish(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // A command that refuses its input need not read all of it.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    Outcome {
        status: output.status.code(),
        stdout: output.stdout,
        stderr: String::from_utf8_lossy(&output.stderr).into(),
    }
}

/// A process that does not outlive its test.
pub struct Running(pub Child);

impl Running {
    pub fn feed(&mut self, input: &[u8]) {
        self.0.stdin.as_mut().unwrap().write_all(input).unwrap();
    }

    pub fn stdout(&mut self) -> Lines {
        Lines::of(self.0.stdout.take().unwrap())
    }

    pub fn stderr(&mut self) -> Lines {
        Lines::of(self.0.stderr.take().unwrap())
    }

    /// Closes its input, and waits for its exit status.
    pub fn end(&mut self) -> Option<i32> {
        self.0.wait().unwrap().code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub struct Lines(Receiver<String>);

impl Lines {
    fn of(pipe: impl Read + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        thread::spawn(move || {
            BufReader::new(pipe)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Self(receiver)
    }

    /// The next line with `words` in it. The time limit only keeps a failure from hanging.
    #[track_caller]
    pub fn wait_for(&self, words: &str) -> String {
        let mut lines = std::iter::from_fn(|| self.0.recv_timeout(Duration::from_secs(60)).ok());
        lines
            .find(|line| line.contains(words))
            .unwrap_or_else(|| panic!("no line said {words:?}"))
    }
}
