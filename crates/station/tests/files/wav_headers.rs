//! WAV files whose headers are unusual, unfinished or absurd.

use beaconscope_station::wav;

use crate::support::*;

fn chunk(name: &[u8; 4], size: u32, body: &[u8]) -> Vec<u8> {
    [name, &size.to_le_bytes(), body].concat()
}

fn format(tag: u16, channels: u16, rate_hz: u32, bits: u16) -> Vec<u8> {
    let block = channels.wrapping_mul(bits / 8);
    let words = [
        tag,
        channels,
        rate_hz as u16,
        (rate_hz >> 16) as u16,
        0,
        0,
        block,
        bits,
    ];
    chunk(b"fmt ", 16, &words.map(u16::to_le_bytes).concat())
}

fn mono() -> Vec<u8> {
    format(1, 1, RATE_HZ, 16)
}

fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    [b"RIFF\0\0\0\0WAVE".as_slice(), &chunks.concat()].concat()
}

fn samples() -> Vec<u8> {
    wav::pcm16(&audio_of(&hello()))
}

fn data() -> Vec<u8> {
    chunk(b"data", samples().len() as u32, &samples())
}

#[test]
fn a_wrong_data_size_loses_nothing() {
    let unfinished = Some("header is unfinished");
    let sizes = [
        (0, unfinished),
        (4001, unfinished),
        (u32::MAX, None),
        (0x7fff_f000, None),
        (1 << 24, Some("cut short")),
    ];
    for (size, warning) in sizes {
        let file = riff(&[&mono(), &chunk(b"data", size, &samples())]);
        for decoded in [
            decode(file.clone()),
            decode_source(trickle(file, 333)).unwrap(),
        ] {
            assert_eq!(decoded.frames(), [hello()], "size {size}");
            assert_eq!(
                decoded.warnings.len(),
                usize::from(warning.is_some()),
                "size {size}"
            );
            warning.inspect(|words| assert_says(&decoded.warnings[0], words));
        }
    }
}

#[test]
fn other_chunks_are_passed_over_and_never_heard() {
    let padded = chunk(b"auxi", 5, b"hello\0");
    let unpadded = chunk(b"auxi", 5, b"hello");
    let audible = chunk(b"cart", samples().len() as u32, &samples());
    for extra in [padded, unpadded, audible] {
        let decoded = decode(riff(&[&extra, &mono(), &extra, &data(), &extra]));
        assert_eq!(
            (decoded.frames(), decoded.warnings),
            (vec![hello()], vec![])
        );
    }
}

#[test]
fn a_tag_may_come_before_the_header() {
    let file = [
        b"ID3\x04\0\0\0\0\x01\0".as_slice(),
        &[0; 128],
        &riff(&[&mono(), &data()]),
    ]
    .concat();
    assert_eq!(decode(file).frames(), [hello()]);
}

#[test]
fn a_cut_file_gives_the_frames_before_the_cut() {
    let file = wav::encode(&audio_of(&hello()).repeat(2), RATE_HZ);
    let decoded = decode(&file[..file.len() * 3 / 4 + 1]);
    assert_eq!(decoded.frames(), [hello()]);
    assert_says(&decoded.warnings[0], "cut short");
}

#[test]
fn floats_that_are_not_numbers_spoil_nothing_after_them() {
    let mut audio = audio_of(&hello());
    audio[..3].copy_from_slice(&[f32::NAN, f32::INFINITY, -1e38]);
    let bytes: Vec<u8> = audio
        .iter()
        .flat_map(|sample| sample.to_le_bytes())
        .collect();
    let file = riff(&[
        &format(3, 1, RATE_HZ, 32),
        &chunk(b"data", bytes.len() as u32, &bytes),
    ]);
    assert_eq!(decode(file).frames(), [hello()]);
}

#[test]
fn refusals_name_their_cause() {
    let huge = chunk(
        b"ds64",
        28,
        &[[0; 8], (1u64 << 60).to_le_bytes(), [0; 8], [0; 8]].concat()[..28],
    );
    let cases = [
        (vec![], "empty"),
        (riff(&[&mono()])[..30].to_vec(), "header is cut short"),
        (riff(&[&mono()]), "header is cut short"),
        (riff(&[&data()]), "no format chunk"),
        (
            riff(&[&mono(), &data()[..8]]),
            "no audio in it (the file is cut",
        ),
        (riff(&[&format(1, 1, 7999, 16), &data()]), "7999 Hz"),
        (riff(&[&format(1, 1, 384_001, 16), &data()]), "384001 Hz"),
        (riff(&[&format(1, 1, 0, 16), &data()]), "0 Hz"),
        (riff(&[&format(1, 0, RATE_HZ, 16), &data()]), "0 channels"),
        (
            riff(&[&format(1, 65_535, RATE_HZ, 16), &data()]),
            "65535 channels",
        ),
        (riff(&[&format(1, 1, RATE_HZ, 0), &data()]), "0 bits"),
        (riff(&[&format(0x31, 1, RATE_HZ, 0), &data()]), "GSM"),
        (
            riff(&[&chunk(b"fmt ", u32::MAX - 15, &[0; 16]), &data()]),
            "absurd size",
        ),
        (
            riff(&[&mono(), &chunk(b"LIST", u32::MAX - 15, b""), &data()]),
            "absurd size",
        ),
        (
            riff(&[&huge, &mono(), &chunk(b"data", u32::MAX, &samples())]),
            "absurd size",
        ),
        (b"RIFF\0\0\0\0WEBPVP8 ".to_vec(), "WEBP"),
        (
            b"<!doctype html><title>404: Not Found</title>\n".to_vec(),
            "web page",
        ),
        (b"PK\x03\x04 and so on".to_vec(), "ZIP"),
        (samples(), "neither audio"),
    ];
    for (file, words) in cases {
        assert_says(&refusal(file), words);
    }
}
