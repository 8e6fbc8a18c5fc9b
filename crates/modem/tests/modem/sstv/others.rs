//! Pictures that others sent: pysstv, and amateurs on short wave.

use std::process::Command;

use beaconscope_modem::sstv::{Mode, Picture};

use super::{RATE_HZ, assert_psnr, blocks, pattern, reception, rows};
use crate::support::{convert, peer, recording, skip};

/// Reads pixels, and writes pysstv's pitches and lengths. Its own sampling is ten times slower.
const PYSSTV: &str = "
import sys, array, itertools
from PIL import Image
from pysstv import color
mode = getattr(color, sys.argv[1])
picture = Image.frombytes('RGB', (mode.WIDTH, mode.HEIGHT), sys.stdin.buffer.read())
array.array('d', itertools.chain(*mode(picture, 9600, 16).gen_freq_bits())).tofile(sys.stdout.buffer)
";

/// What pysstv sends for a picture, from a clock that is 0.1% slow.
fn pysstv(class: &str, picture: &Picture) -> Option<Vec<f32>> {
    if !Command::new("python3")
        .args(["-c", "import pysstv.color, PIL"])
        .output()
        .is_ok_and(|run| run.status.success())
    {
        skip("pysstv is not installed for python3");
        return None;
    }
    let bytes = peer("python3", &["-c", PYSSTV, class], picture.rgb())?;
    let numbers: Vec<f64> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f64::from_ne_bytes(bytes))
        .collect();
    let (mut audio, mut start_s, mut turns) = (Vec::new(), 0.0, 0.0);
    for &[hz, ms] in numbers.as_chunks().0 {
        loop {
            let into_s = audio.len() as f64 / f64::from(RATE_HZ) / 1.001 - start_s;
            if into_s >= ms / 1000.0 {
                break;
            }
            audio.push((std::f64::consts::TAU * (turns + hz * into_s)).sin() as f32);
        }
        (start_s, turns) = (start_s + ms / 1000.0, (turns + hz * ms / 1000.0).fract());
    }
    Some(audio)
}

#[test]
fn every_mode_from_pysstv() {
    // pysstv ends each Scottie scan 1.5 ms early, and sends 160 pixels a row in Martin 2.
    for (name, class, width, least_db) in [
        ("martin1", "MartinM1", 320, 45.0),
        ("martin2", "MartinM2", 160, 38.0),
        ("scottie1", "ScottieS1", 320, 22.0),
        ("scottie2", "ScottieS2", 320, 21.0),
        ("robot36", "Robot36", 320, 35.0),
        ("pd120", "PD120", 640, 40.0),
        ("pd180", "PD180", 640, 40.0),
        ("pd90", "PD90", 320, 38.0),
        ("pd160", "PD160", 512, 40.0),
        ("pd240", "PD240", 640, 40.0),
        ("pd290", "PD290", 800, 40.0),
        ("scottiedx", "ScottieDX", 320, 22.0),
        ("sc2-180", "WraaseSC2180", 320, 40.0),
    ] {
        let mode: Mode = name.parse().unwrap();
        let Some(audio) = pysstv(class, &blocks(width, mode.height())) else {
            return;
        };
        let heard = reception(&audio, RATE_HZ);

        assert!(heard.mode == mode && heard.from_vis && heard.is_complete());
        assert!((heard.clock_error_ppm - 1000.0).abs() < 10.0);
        assert_psnr(pattern(mode).rgb(), heard.picture.rgb(), least_db);
    }
}

#[test]
fn pictures_off_the_air_are_whole_with_their_text_in_place() {
    // A box of (left, top, right, bottom) within a stroke of each picture's text, and its colour.
    let strokes = [
        (
            "martin1-noisy",
            "martin1",
            [230, 206, 232, 226],
            [0, 0, 255],
        ),
        (
            "martin2-fading",
            "martin2",
            [199, 215, 201, 235],
            [210, 210, 100],
        ),
        ("martin2", "martin2", [139, 14, 141, 34], [240, 240, 220]),
    ];
    for (name, mode, [left, top, right, bottom], colour) in strokes {
        let path = recording(&format!("sstv/{name}.wav"));
        let Some(audio) =
            path.and_then(|path| convert("wav", &std::fs::read(path).unwrap(), 15_000))
        else {
            return;
        };
        let heard = reception(&audio, 15_000);
        assert!(
            heard.mode.name() == mode && heard.from_vis && heard.is_complete(),
            "{heard:?}"
        );
        let stroke: Vec<u8> = (top..bottom)
            .flat_map(|y| rows(&heard.picture, y..y + 1)[3 * left..3 * right].to_vec())
            .collect();
        assert_psnr(&colour.repeat(stroke.len() / 3), &stroke, 20.0);
    }
}
