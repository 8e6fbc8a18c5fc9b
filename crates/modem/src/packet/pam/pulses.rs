/// The sum of a pulse for each level, upright or inverted. `pulse` takes the time from its middle in
/// symbols, and is taken as zero beyond `reach` of them.
pub(crate) fn pulse_train(
    levels: &[bool],
    samples_per_bit: f64,
    reach: usize,
    pulse: fn(f64) -> f64,
) -> impl Iterator<Item = f64> {
    /// Straight lines between this many points of each symbol follow a pulse to one part in 10,000.
    const STEPS: usize = 64;
    let half = (reach + 1) * STEPS;
    let shape: Vec<f64> = (0..=2 * half)
        .map(|step| pulse((step as f64 - half as f64) / STEPS as f64))
        .collect();
    let len = (levels.len() as f64 * samples_per_bit).ceil() as usize;
    (0..len).map(move |at| {
        let position = at as f64 / samples_per_bit;
        let bit = position as usize;
        let share = |bit: usize| {
            let step = (position - bit as f64 - 0.5) * STEPS as f64 + half as f64;
            let (before, after) = (shape[step as usize], shape[step as usize + 1]);
            (before + (after - before) * step.fract()) * if levels[bit] { 1.0 } else { -1.0 }
        };
        (bit.saturating_sub(reach)..(bit + reach + 1).min(levels.len()))
            .map(share)
            .sum()
    })
}
