//! The last seconds of a stream.

use std::collections::VecDeque;

/// Longer than the longest frame: 2048 bytes at 1200 bit/s, stuffed.
const KEPT_S: usize = 18;

pub(super) struct History {
    samples: VecDeque<f32>,
    capacity: usize,
    end: u64,
}

impl History {
    pub fn new(rate_hz: u32, position: u64) -> Self {
        let capacity = KEPT_S * rate_hz as usize;
        Self {
            samples: VecDeque::with_capacity(capacity),
            capacity,
            end: position,
        }
    }

    /// The position of the oldest sample kept.
    pub fn start(&self) -> u64 {
        self.end - self.samples.len() as u64
    }

    /// The position after the newest sample.
    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn push(&mut self, samples: &[f32]) {
        let kept = &samples[samples.len().saturating_sub(self.capacity)..];
        // Room is made first, so that the buffer never grows.
        self.samples
            .drain(..(self.samples.len() + kept.len()).saturating_sub(self.capacity));
        self.samples.extend(kept);
        self.end += samples.len() as u64;
    }

    /// As much as is kept from one position to another.
    pub fn between(&self, from: u64, to: u64) -> Vec<f32> {
        let index =
            |position: u64| (position.clamp(self.start(), self.end) - self.start()) as usize;
        self.samples
            .range(index(from)..index(to.max(from)))
            .copied()
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_positions_through_overflow() {
        let mut history = History::new(1, 100);
        history.push(&(0..20).map(|n| n as f32).collect::<Vec<_>>());
        assert_eq!(history.between(0, 104), [2.0, 3.0]);
        assert_eq!(history.between(118, 999), [18.0, 19.0]);
        assert!(history.between(110, 105).is_empty());
    }
}
