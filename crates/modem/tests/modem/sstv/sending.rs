//! The transmitter, the table of modes, and pictures.

use beaconscope_modem::sstv::{Error, Mode, Picture, Transmitter};

use super::{assert_psnr, pattern, reception, rows};

/// The pitch of a steady tone at 48 kHz, from the recurrence that any sine obeys.
fn pitch_hz(audio: &[f32], middle_ms: f64) -> f64 {
    let near = &audio[(middle_ms * 48.0) as usize - 10..][..21];
    let (sum, squares) = near.windows(3).fold((0.0, 0.0), |(sum, squares), x| {
        (sum + x[1] * (x[0] + x[2]), squares + 2.0 * x[1] * x[1])
    });
    f64::from(sum / squares).acos() * 48_000.0 / std::f64::consts::TAU
}

#[test]
fn header_and_lines_have_the_published_tones_and_times() {
    let orange = Picture::new(5, 4, [255, 102, 0].repeat(20)).unwrap();
    let sent = |name: &str, times_ms: &[f64]| {
        let audio: Vec<f32> = Transmitter::new(&orange, name.parse().unwrap(), 48_000)
            .unwrap()
            .take(100_000)
            .collect();
        times_ms
            .iter()
            .map(|&ms| pitch_hz(&audio, ms).round() as u32)
            .collect::<Vec<_>>()
    };
    assert_eq!(sent("martin1", &[150.0, 305.0, 450.0]), [1900, 1200, 1900]);
    // 44 from its low bit up, then the parity.
    let bits_ms: Vec<f64> = (0..10).map(|bit| 625.0 + 30.0 * f64::from(bit)).collect();
    assert_eq!(
        sent("martin1", &bits_ms),
        [1200, 1300, 1300, 1100, 1100, 1300, 1100, 1300, 1100, 1200]
    );
    // Pulse, both ends of green, blue, red, and the next pulse.
    assert_eq!(
        sent("martin1", &[914.5, 915.8, 1061.5, 1100.0, 1355.5, 1356.8]),
        [1200, 1820, 1820, 1500, 2300, 1200]
    );
    // Opening pulse, both ends of green, pulse, and both ends of red.
    assert_eq!(
        sent("scottie1", &[918.6, 920.9, 1058.4, 1198.9, 1209.4, 1346.9]),
        [1200, 1820, 1820, 1200, 2300, 2300]
    );
}

#[test]
fn every_mode_comes_back_at_common_rates() {
    let rates_hz = [8000, 44_100, 11_025, 22_050, 48_000, 12_000, 8000];
    for (mode, rate_hz) in Mode::all().zip(rates_hz.into_iter().chain(std::iter::repeat(8000))) {
        let transmitter = Transmitter::new(&pattern(mode), mode, rate_hz).unwrap();
        let length = transmitter.len();
        let audio: Vec<f32> = transmitter.collect();
        assert_eq!(audio.len(), length);
        assert_psnr(
            pattern(mode).rgb(),
            reception(&audio, rate_hz).picture.rgb(),
            36.0,
        );
    }
}

#[test]
fn a_picture_of_any_shape_is_fitted_whole() {
    let white = |width, height| Picture::new(width, height, vec![255; 3 * width * height]).unwrap();
    let lit = |picture: Picture| {
        picture
            .fitted(Mode::MARTIN_1)
            .rgb()
            .iter()
            .filter(|&&level| level == 255)
            .count()
            / 3
    };
    assert_eq!(
        [white(1, 1), white(1000, 500), white(1, 5000)].map(lit),
        [256 * 256, 320 * 160, 256]
    );
    let card = Picture::test_card("N0CALL");
    assert_eq!(card.fitted(Mode::MARTIN_1), card);
    // Stripes finer than the mode average to grey.
    let stripes = Picture::new(640, 512, [[0; 3], [200; 3]].concat().repeat(320 * 512)).unwrap();
    assert_eq!(
        stripes.fitted(Mode::MARTIN_1).rgb(),
        vec![100; 3 * 320 * 256]
    );
}

#[test]
fn transparency_lies_on_white() {
    let picture = Picture::from_rgba(2, 1, &[10, 20, 30, 255, 10, 20, 30, 0]).unwrap();
    assert_eq!(picture.to_rgba(), [10, 20, 30, 255, 255, 255, 255, 255]);
}

#[test]
fn the_test_card_shows_its_caption() {
    let ink = |caption: &str| {
        rows(&Picture::test_card(caption), 96..176)
            .iter()
            .filter(|&&level| level == 255)
            .count()
            / 3
    };
    // An L is eleven squares, each of eight pixels by eight.
    assert_eq!([ink("l"), ink(""), ink("ñ")], [11 * 64, 0, 0]);
    assert_eq!(ink(&"L".repeat(500)), 25 * 11 * 4);
}

#[test]
fn what_cannot_be_sent_is_named() {
    assert!(
        "martin3"
            .parse::<Mode>()
            .unwrap_err()
            .to_string()
            .contains("martin1, martin2")
    );
    assert_eq!(
        Transmitter::new(&Picture::test_card(""), Mode::MARTIN_1, 4000).unwrap_err(),
        Error::Rate(4000)
    );
    for (width, height, bytes) in [(0, 0, 0), (2, 2, 11), (usize::MAX, 2, 6)] {
        assert_eq!(
            Picture::new(width, height, vec![0; bytes]),
            Err(Error::Size {
                width,
                height,
                bytes
            })
        );
    }
}
