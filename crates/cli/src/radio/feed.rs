//! Samples on their way from a socket's thread to the decoder, with an account of those lost.
//!
//! Neither rtl_tcp nor UDP audio numbers its samples, so loss shows only against the clock.

use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::time::{Duration, Instant};

use beaconscope_station::Timestamp;

/// A sample is a byte each of I and Q, or 16 bits of audio.
const SAMPLE_BYTES: usize = 2;
/// Reads that may wait for the decoder: seconds of signal, in 64 MB at most.
const QUEUED_READS: usize = 1024;
pub const READ_BYTES: usize = 64 * 1024;
/// A stream that stays this far behind the clock, for this long, has lost samples. A shorter delay
/// may be a buffer that is yet to empty.
const MOST_LAG_S: f64 = 1.0;
const PATIENCE_S: f64 = 5.0;
const LEAST_DROP_S: f64 = 2.0;

pub enum Arrival {
    /// The time of the first sample.
    Start(Timestamp),
    /// Whole samples.
    Samples(Vec<u8>),
    /// So many samples are missing, for this reason.
    Lost(u64, &'static str),
    Trouble(String),
}

/// Nobody is decoding any more.
pub struct Closed;

pub struct Feed {
    queue: SyncSender<Arrival>,
    rate_hz: f64,
    opened: Instant,
    pace: Option<Pace>,
    /// Half a sample.
    rest: Vec<u8>,
    /// Why the stream has stopped, until it is back.
    outage: Option<&'static str>,
    /// Samples that found the queue full.
    dropped: u64,
}

impl Feed {
    pub fn new(rate_hz: u32) -> (Self, Receiver<Arrival>) {
        let (queue, arrivals) = sync_channel(QUEUED_READS);
        let feed = Self {
            queue,
            rate_hz: rate_hz.into(),
            opened: Instant::now(),
            pace: None,
            rest: Vec::new(),
            outage: None,
            dropped: 0,
        };
        (feed, arrivals)
    }

    fn send(&self, arrival: Arrival) -> Result<(), Closed> {
        self.queue.send(arrival).map_err(|_| Closed)
    }

    /// The stream has stopped. `trouble` is said at once, and `cause` with the gap when it is back.
    pub fn interrupt(&mut self, trouble: String, cause: &'static str) -> Result<(), Closed> {
        self.rest.clear();
        match self.outage.replace(cause) {
            None => self.send(Arrival::Trouble(trouble)),
            Some(_) => Ok(()),
        }
    }

    pub fn has_started(&self) -> bool {
        self.pace.is_some()
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        let mut bytes = [&self.rest, bytes].concat();
        self.rest = bytes.split_off(bytes.len() / SAMPLE_BYTES * SAMPLE_BYTES);
        let samples = (bytes.len() / SAMPLE_BYTES) as u64;
        let (now_s, length_s) = (
            self.opened.elapsed().as_secs_f64(),
            samples as f64 / self.rate_hz,
        );
        let outage = self.outage.take();
        if !self.has_started() {
            self.send(Arrival::Start(
                Timestamp::now() - Duration::from_secs_f64(length_s),
            ))?;
        }
        let pace = self.pace.get_or_insert(Pace::new(now_s - length_s));
        let lost_s = pace.arrive(now_s, length_s, outage.is_some());
        let is_ahead = pace.is_ahead(now_s);
        if let lost @ 1.. = (lost_s * self.rate_hz) as u64 {
            let cause =
                outage.unwrap_or("the radio sends too few samples; check --rate and the network");
            self.send(Arrival::Lost(lost, cause))?;
        }
        // A replay that runs ahead of the clock can wait. A radio cannot: once the queue is full its
        // samples are dropped for a while, which makes one gap and not many short ones.
        if self.dropped > 0 && (self.dropped as f64) < LEAST_DROP_S * self.rate_hz {
            self.dropped += samples;
            return Ok(());
        }
        if self.dropped > 0 {
            let dropped = std::mem::take(&mut self.dropped);
            self.send(Arrival::Lost(
                dropped,
                "decoding fell behind; try --mode, or a lower --rate",
            ))?;
        }
        match self.queue.try_send(Arrival::Samples(bytes)) {
            Err(TrySendError::Full(arrival)) if is_ahead => return self.send(arrival),
            Err(TrySendError::Full(_)) => self.dropped = samples,
            Err(TrySendError::Disconnected(_)) => return Err(Closed),
            Ok(()) => {}
        }
        Ok(())
    }
}

/// Compares a stream with the clock.
struct Pace {
    /// The clock's reading up to which the stream has come, gaps included.
    reached_s: f64,
    last_arrival_s: f64,
    /// Since when it has been behind, and its least lag since then.
    behind: Option<(f64, f64)>,
}

impl Pace {
    fn new(start_s: f64) -> Self {
        Self {
            reached_s: start_s,
            last_arrival_s: start_s,
            behind: None,
        }
    }

    /// Takes `length_s` of signal, and returns the length of the gap before it.
    fn arrive(&mut self, now_s: f64, length_s: f64, was_interrupted: bool) -> f64 {
        let pause_s = now_s - length_s - std::mem::replace(&mut self.last_arrival_s, now_s);
        self.reached_s += length_s;
        let lag_s = now_s - self.reached_s;
        let (since_s, least_s) = self.behind.unwrap_or((now_s, lag_s));
        self.behind = (lag_s > MOST_LAG_S).then_some((since_s, least_s.min(lag_s)));
        let lost_s = match self.behind {
            _ if was_interrupted => lag_s.max(pause_s).max(0.0),
            Some((_, least_s)) if now_s - since_s >= PATIENCE_S => least_s,
            _ => return 0.0,
        };
        self.reached_s += lost_s;
        self.behind = None;
        lost_s
    }

    fn is_ahead(&self, now_s: f64) -> bool {
        self.reached_s > now_s + MOST_LAG_S
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The gaps found when a quarter of a second of signal arrives at each of these times.
    fn gaps(times_s: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut pace = Pace::new(0.0);
        let gaps = times_s
            .into_iter()
            .map(|now_s| pace.arrive(now_s, 0.25, false));
        gaps.filter(|gap_s| *gap_s > 0.0).collect()
    }

    #[test]
    fn a_delay_that_is_made_up_is_no_gap_and_one_that_stays_is() {
        let steady = || (1..100).map(|step| f64::from(step) / 4.0);
        assert_eq!(
            gaps(steady().map(|at_s| if at_s > 2.0 { at_s.max(5.0) } else { at_s })),
            [0.0; 0]
        );
        assert_eq!(
            gaps(steady().map(|at_s| if at_s > 2.0 { at_s + 3.0 } else { at_s })),
            [3.0]
        );
    }

    #[test]
    fn what_the_decoder_has_no_room_for_is_counted_as_one_gap() {
        let (mut feed, arrivals) = Feed::new(1_000_000);
        // The start takes a place too, so the last of these finds none.
        (0..QUEUED_READS).for_each(|_| assert!(feed.push(&[0; 4]).is_ok()));
        assert_eq!(arrivals.try_iter().count(), QUEUED_READS);
        for bytes in [4_000_000, 4] {
            assert!(feed.push(&vec![0; bytes]).is_ok());
        }
        assert!(matches!(
            arrivals.try_recv(),
            Ok(Arrival::Lost(2_000_002, _))
        ));
        assert!(matches!(arrivals.try_recv(), Ok(Arrival::Samples(_))));
    }
}
