use std::f64::consts::TAU;

/// Tones of peak 1, given in cycles a sample. The phase is exact at every bit's edge, also between samples.
pub(crate) fn modulate(levels: &[bool], samples_per_bit: f64, [mark, space]: [f64; 2]) -> Vec<f32> {
    let mut audio = Vec::with_capacity((levels.len() as f64 * samples_per_bit) as usize + 1);
    let mut cycles_at_edge = 0.0;
    for (index, &level) in levels.iter().enumerate() {
        let cycles_per_sample = if level { mark } else { space };
        let edge = index as f64 * samples_per_bit;
        let end = ((index + 1) as f64 * samples_per_bit).ceil() as usize;
        let cycles =
            (audio.len()..end).map(|at| cycles_at_edge + (at as f64 - edge) * cycles_per_sample);
        audio.extend(cycles.map(|cycles| (TAU * cycles).sin() as f32));
        cycles_at_edge = (cycles_at_edge + samples_per_bit * cycles_per_sample).fract();
    }
    audio
}
