//! A client of osmocom's rtl_tcp: a greeting and then endless IQ come in, and commands go out.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::ops::RangeInclusive;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::feed::{Arrival, Closed, Feed, READ_BYTES};
use crate::arguments::Decode;
use crate::failure::say;

/// At any other, the dongle silently keeps its old rate.
const RATES_HZ: [RangeInclusive<u32>; 2] = [225_001..=300_000, 900_001..=3_200_000];
const USUAL_RATE_HZ: u32 = 960_000;
const FREQUENCIES_HZ: RangeInclusive<f64> = 500e3..=2200e6;
/// Downlinks this close are heard by one tuning, Doppler shift and all.
const SAME_HZ: f64 = 5000.0;
const TIMEOUT: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_secs(1);

/// Code 10, offset tuning, is never sent: some drivers take it for the bias tee.
#[derive(Clone, Copy)]
enum Command {
    Frequency = 1,
    Rate = 2,
    ManualGain = 3,
    Gain = 4,
    Ppm = 5,
    BiasTee = 14,
}

impl Command {
    fn with(self, value: u32) -> [u8; 5] {
        let [a, b, c, d] = value.to_be_bytes();
        [self as u8, a, b, c, d]
    }
}

/// How the dongle is set.
#[derive(Clone, Copy)]
pub struct Tuner {
    pub rate_hz: u32,
    pub centre_hz: f64,
    /// The signal's. `None` to search the band.
    pub frequency_hz: Option<f64>,
    gain_db: Option<f32>,
    ppm: Option<i32>,
    bias_tee: bool,
}

impl Tuner {
    /// `wanted_hz` are the frequencies that the signal may be on, the likeliest first.
    pub fn new(arguments: &Decode, wanted_hz: &[f64]) -> Result<Self, String> {
        let rate_hz = arguments.rate.unwrap_or(USUAL_RATE_HZ);
        if !RATES_HZ.iter().any(|rates| rates.contains(&rate_hz)) {
            return Err("an RTL-SDR's --rate is over 225k up to 300k, or over 900k up to 3.2M; 240k, 960k and 2.4M suit".into());
        }
        let half_hz = f64::from(rate_hz) / 2.0;
        let (centre_hz, frequency_hz) =
            match (arguments.band.centre, wanted_hz) {
                (None, []) => return Err(
                    "--rtl-tcp needs --frequency, --centre, or a --satellite with a known downlink"
                        .into(),
                ),
                // Away from the spike at the centre, and from the filter's edge.
                (None, [first, ..]) => (first - half_hz / 2.0, Some(*first)),
                (Some(centre_hz), []) => (centre_hz, None),
                (Some(centre_hz), _) => {
                    let in_band = wanted_hz
                        .iter()
                        .find(|hz| (*hz - centre_hz).abs() < half_hz);
                    (
                        centre_hz,
                        Some(*in_band.ok_or("the signal is outside the band around --centre")?),
                    )
                }
            };
        if !FREQUENCIES_HZ.contains(&centre_hz) {
            return Err(
                "an RTL-SDR tunes from 0.5 to 2200 MHz at most; write a frequency like 437.5M"
                    .into(),
            );
        }
        // The ISS's packets and pictures are 25 kHz apart, and only a search hears both.
        let is_missed = |hz: &f64| {
            (hz - centre_hz).abs() < half_hz
                && frequency_hz.is_some_and(|tuned_hz| (hz - tuned_hz).abs() > SAME_HZ)
        };
        let frequency_hz = frequency_hz.filter(|_| !wanted_hz.iter().any(is_missed));
        let tuner = Self {
            rate_hz,
            centre_hz: centre_hz.round(),
            frequency_hz,
            gain_db: arguments.radio.gain,
            ppm: arguments.radio.ppm,
            bias_tee: arguments.radio.bias_tee,
        };
        if let [_, _, ..] = wanted_hz {
            let all: Vec<_> = wanted_hz.iter().map(|hz| (hz / 1e6).to_string()).collect();
            say(format_args!(
                "note: its downlinks are at {} MHz; --frequency picks one",
                all.join(", ")
            ));
        }
        Ok(tuner)
    }

    fn commands(&self) -> Vec<u8> {
        let commands = [
            Some(Command::BiasTee.with(self.bias_tee.into())),
            Some(Command::Rate.with(self.rate_hz)),
            // Without --ppm, the server's own correction stands.
            self.ppm.map(|ppm| Command::Ppm.with(ppm.cast_unsigned())),
            Some(Command::Frequency.with(self.centre_hz as u32)),
            Some(Command::ManualGain.with(self.gain_db.is_some().into())),
            (self.gain_db).map(|db| Command::Gain.with((db * 10.0).round() as u32)),
        ];
        commands.into_iter().flatten().flatten().collect()
    }

    fn connect(&self, address: &str) -> io::Result<TcpStream> {
        let mut outcome = Err(io::Error::other("the host has no address"));
        for address in address.to_socket_addrs()? {
            outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, TIMEOUT));
        }
        let mut stream = outcome?;
        stream.set_read_timeout(Some(TIMEOUT))?;
        stream.set_write_timeout(Some(TIMEOUT))?;
        let mut greeting = [0; 12];
        if stream.read_exact(&mut greeting).is_err() || !greeting.starts_with(b"RTL0") {
            return Err(io::Error::other(
                "it does not greet as rtl_tcp does; it may have a client already",
            ));
        }
        stream.write_all(&self.commands())?;
        Ok(stream)
    }
}

/// The connection of the moment. When it is dropped, the bias tee is switched off.
pub struct Dongle {
    stream: Arc<Mutex<TcpStream>>,
    bias_tee: bool,
}

impl Dongle {
    /// The first connection must succeed. Later ones are tried until one does.
    pub fn connect(address: &str, tuner: Tuner) -> io::Result<(Self, Receiver<Arrival>)> {
        let stream = tuner.connect(address)?;
        say(format_args!(
            "listening through {address}: {} kHz around {} MHz{}",
            tuner.rate_hz / 1000,
            tuner.centre_hz / 1e6,
            tuner
                .frequency_hz
                .map(|hz| format!(", for {} MHz", hz / 1e6))
                .unwrap_or_default()
        ));
        if tuner.bias_tee {
            say(
                "warning: the bias tee is on: there is DC on the antenna socket, which must not be shorted",
            );
        }
        let shared = Arc::new(Mutex::new(stream.try_clone()?));
        let dongle = Self {
            stream: shared.clone(),
            bias_tee: tuner.bias_tee,
        };
        let (address, (mut feed, arrivals)) = (address.to_owned(), Feed::new(tuner.rate_hz));
        thread::Builder::new().spawn(move || -> Result<(), Closed> {
            let mut stream = stream;
            loop {
                let reason = receive(&mut stream, &mut feed)?;
                // The server takes one client at a time.
                let _ = stream.shutdown(std::net::Shutdown::Both);
                feed.interrupt(
                    format!("the radio is gone ({reason}); trying again every second"),
                    "the radio was gone",
                )?;
                stream = loop {
                    thread::sleep(RETRY_AFTER);
                    let again = tuner.connect(&address);
                    if let Ok((copy, stream)) =
                        again.and_then(|stream| Ok((stream.try_clone()?, stream)))
                    {
                        *shared.lock().unwrap_or_else(PoisonError::into_inner) = copy;
                        break stream;
                    }
                };
            }
        })?;
        Ok((dongle, arrivals))
    }
}

/// Returns why the samples ended.
fn receive(stream: &mut TcpStream, feed: &mut Feed) -> Result<String, Closed> {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    let mut buffer = vec![0; READ_BYTES];
    loop {
        match stream.read(&mut buffer) {
            Ok(0) => return Ok("the server hung up".into()),
            Ok(count) => feed.push(&buffer[..count])?,
            Err(error) if error.kind() == Interrupted => {}
            Err(error) if matches!(error.kind(), TimedOut | WouldBlock) => {
                return Ok("no samples come".into());
            }
            Err(error) => return Ok(error.to_string()),
        }
    }
}

impl Drop for Dongle {
    fn drop(&mut self) {
        /// Closing with samples unread resets the connection, and the server would lose the command.
        const TO_BE_READ: Duration = Duration::from_millis(300);
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bias_tee && stream.write_all(&Command::BiasTee.with(0)).is_ok() {
            thread::sleep(TO_BE_READ);
        }
    }
}
