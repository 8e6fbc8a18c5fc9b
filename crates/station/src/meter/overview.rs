//! The outline of a whole recording.

/// The peaks of audio of any length, at a bounded number of points.
#[derive(Clone, Debug)]
pub struct Overview {
    points: usize,
    /// Between one and two times `points`, once there is enough audio.
    peaks: Vec<f32>,
    samples_per_peak: usize,
    /// Samples that the last peak still has room for.
    room: usize,
}

impl Overview {
    /// An outline of at most `points` points.
    pub fn new(points: usize) -> Self {
        Self {
            points: points.max(1),
            peaks: Vec::new(),
            samples_per_peak: 1,
            room: 0,
        }
    }

    /// Adds the next samples.
    pub fn push(&mut self, mut samples: &[f32]) {
        while !samples.is_empty() {
            if self.room == 0 {
                if self.peaks.len() == 2 * self.points {
                    self.peaks = self.peaks.chunks(2).map(peak).collect();
                    self.samples_per_peak *= 2;
                }
                self.peaks.push(0.0);
                self.room = self.samples_per_peak;
            }
            let (now, later) = samples.split_at(self.room.min(samples.len()));
            if let Some(last) = self.peaks.last_mut() {
                *last = last.max(peak(now));
            }
            self.room -= now.len();
            samples = later;
        }
    }

    /// The largest magnitude in each of equal parts of all that was pushed.
    pub fn peaks(&self) -> Vec<f32> {
        let points = self.points.min(self.peaks.len());
        let edge = |point| point * self.peaks.len() / points;
        (0..points)
            .map(|point| peak(&self.peaks[edge(point)..edge(point + 1)]))
            .collect()
    }
}

fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |peak, sample| peak.max(sample.abs()))
}
