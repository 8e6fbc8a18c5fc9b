use beaconscope_modem::{Channel, Mode, packet};

use super::{beacons, bursts, hear_bytes};

const RATE_HZ: u32 = 19_200;

/// Scraps of packets, tones, steps and noise, at any level, with values that are not numbers.
fn rubbish(seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut audio = Vec::new();
    while audio.len() < 40_000 {
        let (len, gain) = (
            random.usize(1..6000),
            10f32.powi(random.i32(-40..8)).max(random.f32() - 0.5),
        );
        let pitch = random.f32() * 3.0;
        let scrap: Vec<f32> = match random.u8(..7) {
            0 => vec![
                *random
                    .choice(&[0.0, 1.0, f32::NAN, f32::INFINITY, f32::MIN])
                    .unwrap();
                len
            ],
            1 => (0..len).map(|n| (n as f32 * pitch).sin()).collect(),
            2 => (0..len).map(|_| random.f32() - 0.5).collect(),
            _ => {
                let burst = bursts(
                    *random.choice(Mode::PACKET).unwrap(),
                    RATE_HZ,
                    &beacons(1, seed),
                );
                burst[random.usize(..burst.len())..]
                    .iter()
                    .copied()
                    .take(len)
                    .collect()
            }
        };
        audio.extend(scrap.iter().map(|x| x * gain));
    }
    audio
}

#[test]
fn after_any_rubbish_the_next_frame_is_heard() {
    for seed in 0..48 {
        let (mode, sent) = (Mode::PACKET[seed as usize % 4], beacons(1, 1000));
        let audio = [rubbish(seed), vec![0.0; 6000], bursts(mode, RATE_HZ, &sent)].concat();
        assert_eq!(
            hear_bytes(&audio, RATE_HZ, Mode::ALL).last(),
            sent.first(),
            "seed {seed}, {mode}"
        );
    }
}

#[test]
fn any_clip_can_be_inspected() {
    for seed in 0..40 {
        let audio = rubbish(seed);
        let clip = &audio[..(seed * seed * seed / 2) as usize];
        assert_eq!(packet::inspect(clip, RATE_HZ, b"no such frame"), None);
        for &mode in Mode::ALL {
            let levels = packet::read_levels(clip, RATE_HZ, mode);
            assert!(
                levels
                    .iter()
                    .all(|level| level.instant < clip.len() as f64 + 40.0)
            );
        }
    }
}

#[test]
fn a_channel_with_absurd_settings_stays_within_full_scale() {
    let audio = bursts(Mode::Fsk9600, RATE_HZ, &beacons(1, 0));
    for value in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, -1e30] {
        let mut channel = Channel::default();
        channel.snr_db = Some(value);
        [
            channel.tilt_db,
            channel.tone_error_hz,
            channel.clock_error_percent,
        ] = [value; 3];
        [channel.clipping_db, channel.fading_db, channel.echo] = [value; 3];
        assert!(
            channel
                .apply(&audio, RATE_HZ)
                .iter()
                .all(|sample| sample.abs() <= 1.0),
            "{value}"
        );
        assert_eq!(channel.apply(&[], 0), []);
    }
    assert_eq!(Channel::default().apply(&audio, RATE_HZ), audio);
}
