//! The noise under a power spectrum.

/// The spectrum without its humps narrower than `width` cells: a morphological opening. Slopes and
/// steps stay, such as those of a radio's own filter.
fn opening(cells: &[f32], width: usize) -> Vec<f32> {
    let mut floor = vec![0.0_f32; cells.len()];
    for (first, window) in cells.windows(width).enumerate() {
        let lowest = window.iter().copied().fold(f32::INFINITY, f32::min);
        for cell in &mut floor[first..first + width] {
            *cell = cell.max(lowest);
        }
    }
    floor
}

/// The noise in each bin, from the means of cells of `cell` bins. No signal is wider than `widest` bins.
pub(super) fn noise_floor(powers: &[f32], cell: usize, widest: usize) -> Vec<f32> {
    /// The lowest of some twenty cells of noise lies this far under their mean.
    const BIAS: f32 = 1.12;
    /// Nothing is sought 70 dB under the strongest bin, so that a signal made without noise has a floor.
    const LEAST_SHARE: f32 = 1e-7;
    let least = powers.iter().copied().fold(1e-25, f32::max) * LEAST_SHARE;
    let count = (powers.len() / cell).max(1);
    let edge = |cell: usize| cell * powers.len() / count;
    let mean = |cell: usize| {
        let bins = &powers[edge(cell)..edge(cell + 1)];
        bins.iter().sum::<f32>() / bins.len() as f32
    };
    let cells: Vec<f32> = (0..count).map(mean).collect();
    let floor = opening(&cells, (widest / cell).clamp(1, count));
    // On a slope, part of a cell is as high as its neighbour.
    let highest_near = |cell: usize| {
        let near = &floor[cell.saturating_sub(1)..count.min(cell + 2)];
        near.iter().copied().fold(least, f32::max) * BIAS
    };
    (0..count)
        .flat_map(|cell| std::iter::repeat_n(highest_near(cell), edge(cell + 1) - edge(cell)))
        .collect()
}
