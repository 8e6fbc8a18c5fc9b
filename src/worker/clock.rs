//! Ties the count of samples to UTC, and finds where audio was lost.

use beaconscope_station::Timestamp;

/// Audio arrives in bursts on a busy machine; any later than this, and some of it is missing.
const GAP_MS: f64 = 500.0;
/// Audio that was only held up has caught up by then.
const CATCH_UP_MS: f64 = 200.0;
/// The first audio may have waited for the worker. The start is known once no chunk has moved it
/// by this much for [`CATCH_UP_MS`].
const SETTLED_MS: f64 = 5.0;
/// Sound cards are true to a few hundred parts in a million.
const DRIFT_LIMIT: f64 = 0.001;

pub(super) struct AudioClock {
    samples_per_ms: f64,
    /// When sample 0 was heard, in milliseconds since 1970.
    start_ms: Option<f64>,
    late_since_ms: Option<f64>,
    /// When the start last moved, for as long as it is not yet known.
    unsettled_since_ms: Option<f64>,
}

impl AudioClock {
    pub fn new(rate_hz: u32, start_ms: Option<f64>) -> Self {
        Self {
            samples_per_ms: f64::from(rate_hz) / 1000.0,
            start_ms,
            late_since_ms: None,
            unsettled_since_ms: None,
        }
    }

    /// How many samples were lost before these `count`, which are the first after a known break.
    pub fn resume(&mut self, position: u64, count: usize, now_ms: f64) -> u64 {
        self.late_since_ms = None;
        let due = self
            .start_ms
            .map_or(0.0, |start_ms| (now_ms - start_ms) * self.samples_per_ms);
        (due as u64).saturating_sub(position + count as u64)
    }

    pub fn start(&self) -> Option<Timestamp> {
        Timestamp::from_millisecond(self.start_ms? as i64).ok()
    }

    /// Notes that `count` samples, due at `position`, had come by `now_ms`, and returns how many were
    /// lost before them. `None` is too early to say: ask again, with the next ones counted in.
    pub fn observe(&mut self, position: u64, count: usize, now_ms: f64) -> Option<u64> {
        let length_ms = count as f64 / self.samples_per_ms;
        let implied_ms = now_ms - length_ms - position as f64 / self.samples_per_ms;
        let first = self.start_ms.is_none();
        let start_ms = self.start_ms.get_or_insert(implied_ms);
        let late_ms = implied_ms - *start_ms;
        if let Some(since_ms) = self.unsettled_since_ms.take().or(first.then_some(now_ms)) {
            *start_ms += late_ms.min(0.0);
            let since_ms = if late_ms < -SETTLED_MS {
                now_ms
            } else {
                since_ms
            };
            let waiting = (0.0..CATCH_UP_MS).contains(&(now_ms - since_ms));
            self.unsettled_since_ms = waiting.then_some(since_ms);
            return (!waiting).then_some(0);
        }
        let late_since_ms = self.late_since_ms.take().unwrap_or(now_ms);
        if late_ms > GAP_MS {
            if (0.0..CATCH_UP_MS).contains(&(now_ms - late_since_ms)) {
                self.late_since_ms = Some(late_since_ms);
                return None;
            }
            return Some((late_ms * self.samples_per_ms) as u64);
        }
        // Audio can be late but never early, so the promptest chunks tell the time.
        *start_ms += late_ms.min(length_ms * DRIFT_LIMIT);
        Some(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Feeds chunks of 20 ms at 48 kHz, heard at `time_ms(index)`. Returns the start and the losses.
    fn run(chunks: u64, time_ms: impl Fn(u64) -> f64) -> (f64, Vec<u64>) {
        let mut clock = AudioClock::new(48_000, None);
        let (mut position, mut held, mut losses) = (0, 0, Vec::new());
        for index in 1..=chunks {
            held += 960;
            if let Some(lost) = clock.observe(position, held, time_ms(index)) {
                losses.extend((lost > 0).then_some(lost));
                position += lost + std::mem::take(&mut held) as u64;
            }
        }
        (clock.start_ms.unwrap(), losses)
    }

    #[test]
    fn jitter_is_no_gap_and_does_not_move_the_start() {
        let (start_ms, losses) = run(1000, |index| 5000.0 + (index * 20 + index % 7 * 60) as f64);
        assert!(losses.is_empty());
        assert!((start_ms - 5000.0).abs() < 1.0, "{start_ms}");
    }

    #[test]
    fn a_slow_sound_card_is_followed_for_two_hours() {
        let (start_ms, losses) = run(360_000, |index| index as f64 * 20.0 * 1.0002);
        assert!(losses.is_empty());
        assert!((start_ms - 1440.0).abs() < 1.0, "{start_ms}");
    }

    #[test]
    fn three_seconds_that_come_late_and_all_at_once_are_no_gap() {
        let (start_ms, losses) = run(300, |index| match index {
            101..=250 => 5000.0 + index as f64 / 50.0,
            _ => index as f64 * 20.0,
        });
        assert!(losses.is_empty());
        assert!(start_ms.abs() < 1.0, "{start_ms}");
    }

    #[test]
    fn no_audio_is_dated_until_a_late_start_has_caught_up() {
        let mut clock = AudioClock::new(48_000, None);
        let heard_ms = |index: usize| (20.0 * index as f64).max(2000.0 + index as f64 / 10.0);
        let first =
            (1..200).find(|&index| clock.observe(0, 960 * index, heard_ms(index)).is_some());
        assert!(first.is_some_and(|index| index > 100), "{first:?}");
        assert_eq!(clock.start_ms, Some(0.0));
    }

    #[test]
    fn a_known_break_is_measured_however_short() {
        let mut clock = AudioClock::new(48_000, Some(1000.0));
        assert_eq!(clock.resume(48_000, 960, 2120.0), 4800);
        assert_eq!(AudioClock::new(48_000, None).resume(0, 960, 2120.0), 0);
    }

    #[test]
    fn three_silent_seconds_are_one_gap() {
        let (start_ms, losses) = run(200, |index| (index * 20 + index / 101 * 3000) as f64);
        assert_eq!((start_ms, losses), (0.0, vec![144_000]));
    }
}
