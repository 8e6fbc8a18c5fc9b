use beaconscope_modem::packet::{self, Trace, Transmitter};
use beaconscope_modem::{Event, Mode};

use super::{RATE_HZ, beacons, bursts, hear, through};
use crate::support::receive;

#[track_caller]
fn assert_near(measured: impl Into<Option<f32>>, expected: f32, tolerance: f32) {
    let measured = measured.into().unwrap();
    assert!(
        (measured - expected).abs() <= tolerance,
        "{measured} for {expected}"
    );
}

#[test]
fn a_frame_tells_its_baud_tones_and_tilt() {
    let audio = through(
        &bursts(Mode::Afsk1200, RATE_HZ, &beacons(1, 1)),
        |channel| {
            channel.snr_db = Some(20.0);
            channel.clock_error_percent = 2.0;
            channel.tone_error_hz = -70.0;
            channel.tilt_db = -6.0;
        },
    );
    let quality = hear(&audio, RATE_HZ, Mode::PACKET)[0].quality;
    assert_near(quality.baud, 1224.0, 1.0);
    assert_near(quality.mark_hz, 1154.0, 8.0);
    assert_near(quality.space_hz, 2174.0, 8.0);
    assert_near(quality.tilt_db, -6.0, 1.0);
}

#[test]
fn a_frame_tells_its_snr() {
    for &mode in Mode::PACKET {
        let snr_db = 10.0 * (mode.baud().unwrap() as f32 / 200.0).log10();
        let audio = through(&bursts(mode, RATE_HZ, &beacons(1, 1)), |channel| {
            channel.snr_db = Some(snr_db)
        });
        assert_near(
            hear(&audio, RATE_HZ, Mode::PACKET)[0].quality.snr_db,
            snr_db,
            1.2,
        );
    }
}

#[test]
fn a_spoilt_burst_is_reported_once_and_good_ones_never() {
    for &mode in Mode::PACKET {
        let transmitter = Transmitter::new(mode, RATE_HZ).unwrap();
        let mut levels = transmitter.levels(&beacons(1, 3)[0]);
        levels[transmitter.preamble_flags * 8 + 300] ^= true;
        let good = bursts(mode, RATE_HZ, &beacons(4, 4));
        let audio = through(
            &[&good[..], &transmitter.modulate_levels(&levels), &good].concat(),
            |channel| channel.snr_db = Some(25.0),
        );
        let events = receive(&audio, RATE_HZ, Mode::PACKET, 4096);
        let Event::Missed(miss) = &events[4] else {
            panic!("{mode}: {events:?}")
        };
        assert_eq!((events.len(), miss.mode), (9, mode), "{events:?}");
        assert!(
            miss.start > good.len() as u64 && miss.end < (audio.len() - good.len() + 9000) as u64,
            "{miss:?} after {}",
            good.len()
        );
    }
}

#[test]
fn a_trace_shows_each_level_where_it_was_sent() {
    let frame = &beacons(1, 8)[0];
    for &mode in Mode::PACKET {
        let transmitter = Transmitter::new(mode, RATE_HZ).unwrap();
        let (audio, sent) = (transmitter.modulate(frame), transmitter.levels(frame));
        let trace = packet::inspect(&audio, RATE_HZ, frame).unwrap();
        let first = (transmitter.preamble_flags - 1) * 8;
        assert_eq!(
            trace.levels,
            sent[first..sent.len() - (transmitter.tail_flags - 1) * 8],
            "{mode}"
        );
        assert_eq!(
            trace.signal.len(),
            trace.levels.len() * Trace::POINTS_PER_BIT
        );
        for (index, (instant, soft)) in trace.instants.iter().zip(&trace.soft).enumerate() {
            assert_near(
                (instant * transmitter.baud / f64::from(RATE_HZ)) as f32,
                (first + index) as f32 + 0.5,
                0.15,
            );
            assert_near(*soft, if trace.levels[index] { 1.0 } else { -1.0 }, 0.6);
        }
        let read: Vec<bool> = packet::read_levels(&audio, RATE_HZ, mode)
            .iter()
            .map(|soft| soft.level)
            .collect();
        assert!(
            read.windows(trace.levels.len())
                .any(|window| window == trace.levels),
            "{mode}"
        );
    }
}
