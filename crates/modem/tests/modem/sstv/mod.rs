//! SSTV.

mod hardships;
mod others;
mod sending;

use beaconscope_modem::Event;
use beaconscope_modem::sstv::{self, Mode, Picture, Reception};

use crate::support::receive;

const RATE_HZ: u32 = 9600;

fn events(audio: &[f32], rate_hz: u32, chunk: usize) -> Vec<sstv::Event> {
    let own = |event| {
        if let Event::Sstv(event) = event {
            Some(event)
        } else {
            None
        }
    };
    receive(audio, rate_hz, &[beaconscope_modem::Mode::Sstv], chunk)
        .into_iter()
        .filter_map(own)
        .collect()
}

fn receptions(audio: &[f32], rate_hz: u32) -> Vec<Reception> {
    let finished = |event| {
        if let sstv::Event::Finished(reception) = event {
            Some(reception)
        } else {
            None
        }
    };
    events(audio, rate_hz, 4096)
        .into_iter()
        .filter_map(finished)
        .collect()
}

#[track_caller]
fn reception(audio: &[f32], rate_hz: u32) -> Reception {
    let [reception] = receptions(audio, rate_hz).try_into().unwrap();
    reception
}

/// Eight by eight blocks of random colour, whose edges blend over a third of a block.
fn blocks(width: usize, height: usize) -> Picture {
    let level = |column: usize, row: usize, channel: usize| {
        f64::from(fastrand::Rng::with_seed((99 * row + 9 * column + channel) as u64).u8(..))
    };
    let blend = |at: usize, size: usize| {
        let blocks = (8.0 * (at as f64 + 0.5) / size as f64 - 0.5).clamp(0.0, 7.0);
        (
            blocks as usize,
            (3.0 * blocks.fract() - 1.0).clamp(0.0, 1.0),
        )
    };
    let rgb = (0..3 * width * height).map(|i| {
        let ((column, right), (row, down)) =
            (blend(i / 3 % width, width), blend(i / 3 / width, height));
        let across =
            |row| (1.0 - right) * level(column, row, i % 3) + right * level(column + 1, row, i % 3);
        ((1.0 - down) * across(row) + down * across(row + 1)).round() as u8
    });
    Picture::new(width, height, rgb.collect()).unwrap()
}

fn pattern(mode: Mode) -> Picture {
    blocks(mode.width(), mode.height())
}

fn rows(picture: &Picture, rows: std::ops::Range<usize>) -> &[u8] {
    &picture.rgb()[3 * picture.width() * rows.start..3 * picture.width() * rows.end]
}

#[track_caller]
fn assert_psnr(sent: &[u8], heard: &[u8], least_db: f64) {
    assert_eq!(sent.len(), heard.len());
    let squares: f64 = sent
        .iter()
        .zip(heard)
        .map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2))
        .sum();
    let psnr_db = 10.0 * (255.0 * 255.0 * sent.len() as f64 / squares).log10();
    assert!(psnr_db >= least_db, "{psnr_db:.1} dB");
}
