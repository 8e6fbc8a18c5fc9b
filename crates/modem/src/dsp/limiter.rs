use super::knob;

/// Short enough to follow a burst's start, long enough to hold many bits.
const PIECES_PER_SECOND: u32 = 200;

/// Takes the clicks out of an FM receiver's audio, while they are still narrow.
#[derive(Default)]
pub(crate) struct ClickLimiter {
    piece_len: usize,
    waiting: Vec<f32>,
    previous: (f32, f32),
}

impl ClickLimiter {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            piece_len: (rate_hz / PIECES_PER_SECOND) as usize,
            ..Self::default()
        }
    }

    pub fn push(&mut self, samples: &[f32]) -> Vec<f32> {
        self.waiting.extend_from_slice(samples);
        let (knee, slope, floor) = (knob("KNEE", 100.0), knob("SLOPE", 0.0), knob("FLOOR", 0.0));
        let stats: Vec<(f32, f32)> = self
            .waiting
            .chunks_exact(self.piece_len)
            .map(centre_and_spread)
            .collect();
        let mut output = Vec::with_capacity(self.waiting.len());
        for (piece, pair) in self
            .waiting
            .chunks_exact(self.piece_len)
            .zip(stats.windows(2))
        {
            let centre = (self.previous.0 + pair[0].0 + pair[1].0) / 3.0;
            let spread = self.previous.1.max(pair[0].1).max(pair[1].1);
            self.previous = pair[0];
            let (knee, floor) = (knee * spread, floor * spread);
            output.extend(piece.iter().map(|&x| {
                let size = (x - centre).abs();
                centre
                    + size.min((knee - slope * (size - knee)).max(floor))
                        * 1f32.copysign(x - centre)
            }));
        }
        self.waiting.drain(..output.len());
        output
    }
}

fn centre_and_spread(piece: &[f32]) -> (f32, f32) {
    let quads = piece.as_chunks::<4>().0;
    let mean = |of: &dyn Fn(wide::f32x4) -> wide::f32x4| {
        quads
            .iter()
            .fold(wide::f32x4::ZERO, |sum, &quad| sum + of(quad.into()))
            .reduce_add()
            / (4 * quads.len()) as f32
    };
    let centre = mean(&|x| x);
    (centre, mean(&|x| (x - centre).abs()))
}
