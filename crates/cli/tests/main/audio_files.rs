//! One recording, saved again by ffmpeg and sox in the ways that people save them.

use beaconscope_station::{Source, read_clip};

use crate::support::*;

/// A file name, and the options that make it.
const FFMPEG: &[(&str, &str)] = &[
    ("u8.wav", "-c:a pcm_u8"),
    ("s24.wav", "-c:a pcm_s24le -af volume=-60dB"),
    ("s32.wav", "-c:a pcm_s32le"),
    ("f32.wav", "-c:a pcm_f32le"),
    ("f64.wav", "-c:a pcm_f64le"),
    ("mu-law.wav", "-c:a pcm_mulaw -ar 8000"),
    ("a-law.wav", "-c:a pcm_alaw -ar 11025"),
    ("ima.wav", "-c:a adpcm_ima_wav -ac 2"),
    ("ms-adpcm.wav", "-c:a adpcm_ms"),
    ("mp3-inside.wav", "-c:a libmp3lame"),
    ("rf64.wav", "-rf64 always"),
    ("broadcast.wav", "-write_bext 1 -metadata title=pass"),
    ("wave64.w64", ""),
    ("384k.wav", "-ar 384000"),
    ("surround.wav", "-af pan=5.1|c4=c0"),
    ("opposite.wav", "-af pan=stereo|c0=c0|c1=-1*c0"),
    ("clipped.wav", "-af volume=30dB"),
    ("offset.wav", "-af volume=0.3,dcshift=0.5"),
    ("lossless.flac", "-af pan=stereo|c1=c0"),
    ("flac.oga", "-c:a flac"),
    ("vorbis.ogg", "-c:a libvorbis -ac 2"),
    ("recorder.mp3", "-ac 2"),
    ("really-mp3.wav", "-f mp3 -id3v2_version 0 -write_xing 0"),
    ("memo.m4a", ""),
    ("alac.m4a", "-c:a alac"),
    ("mac.aiff", "-write_id3v2 1 -metadata title=pass"),
    ("s8.aiff", "-c:a pcm_s8"),
    ("s24.aiff", "-c:a pcm_s24be -ac 2"),
    ("swapped.aiff", "-c:a pcm_s16le"),
    ("ima.aiff", "-c:a adpcm_ima_qt -ac 2"),
    ("float.aiff", "-c:a pcm_f32be"),
];

fn convert(desk: &Desk, from: &str, options: &str, to: &str) {
    desk.run(&format!("ffmpeg -v error -i {from} {options} {to}"))
        .text();
}

/// The frames of a file, and of the same bytes through a pipe, with no warning from either.
fn assert_same(desk: &Desk, name: &str) {
    let decode = "beaconscope decode --mode afsk1200 --format hex";
    for outcome in [
        desk.run_on(decode, name),
        desk.pipe(&format!("{decode} -"), desk.read(name)),
    ] {
        assert_eq!(
            (outcome.stderr.as_str(), &outcome.stdout[..]),
            ("", format!("{HELLO_HEX}\n").as_bytes()),
            "{name}"
        );
    }
}

#[test]
fn every_encoding_gives_the_same_frames() {
    if !installed("ffmpeg") {
        return;
    }
    let desk = Desk::with_hello();
    let outputs: Vec<_> = FFMPEG
        .iter()
        .map(|(name, options)| format!("{options} {name}"))
        .collect();
    convert(&desk, "hello.wav", &outputs.join(" "), "");
    FFMPEG.iter().for_each(|(name, _)| assert_same(&desk, name));
}

#[test]
fn headers_written_to_a_pipe_and_big_endian_files_are_read() {
    if !(installed("ffmpeg") && installed("sox")) {
        return;
    }
    let desk = Desk::with_hello();
    let from_raw = "sox -t s16 -r 48000 -c 1 -";
    let from_wav = "ffmpeg -v error -i hello.wav";
    let commands = [
        (from_raw, "-t wav"),
        (from_raw, "-B -t wav"),
        (from_wav, "-f wav"),
        (from_wav, "-rf64 always -f wav"),
        (from_raw, "-t aiff"),
        (from_wav, "-f aiff"),
        (from_wav, "-f w64"),
        (from_wav, "-f flac"),
        (from_wav, "-f adts"),
    ];
    for (index, (program, options)) in commands.iter().enumerate() {
        let name = format!("piped {index}");
        desk.write(
            &name,
            desk.pipe(&format!("{program} {options} -"), desk.samples("hello.wav"))
                .stdout,
        );
        assert_eq!(
            desk.run_on("beaconscope decode --format hex", &name)
                .lines(),
            [HELLO_HEX],
            "{options}"
        );
    }
}

/// With `long.wav`: ten frames, a second or so apart, over faint noise so that it compresses evenly.
fn with_ten_frames() -> Desk {
    let desk = Desk::new();
    let lines: String = (0..10).map(|n| format!("N0CALL>CQ:frame {n}\n")).collect();
    desk.pipe(
        "beaconscope encode --rate 22050 --gap 0.8 -o clean.wav -",
        lines,
    )
    .text();
    convert(
        &desk,
        "clean.wav",
        "-af aeval=val(0)+0.05*random(0)-0.025",
        "long.wav",
    );
    desk
}

#[test]
fn damage_costs_only_the_frames_in_it_and_is_warned_of() {
    if !installed("ffmpeg") {
        return;
    }
    let desk = with_ten_frames();
    let decode = |bytes: &[u8]| {
        desk.write("damaged", bytes);
        let outcome = desk.run("beaconscope decode --mode afsk1200 --format json damaged");
        (outcome.json(), outcome.stderr)
    };
    let last_offset_s =
        |records: &[serde_json::Value]| records.last().unwrap()["offset_s"].as_f64().unwrap();
    let clean_s = last_offset_s(&decode(&desk.read("long.wav")).0);
    for (name, options) in [
        ("a.flac", ""),
        ("a.ogg", ""),
        ("a.mp3", ""),
        ("a.aiff", ""),
        ("a.m4a", "-movflags faststart"),
    ] {
        convert(&desk, "long.wav", options, name);
        let mut file = desk.read(name);
        let middle = file.len() / 2;
        let (records, warnings) = decode(&file[..middle]);
        assert!(
            (3..=6).contains(&records.len()) && warnings.contains("cut short"),
            "{name}: {} frames, {warnings}",
            records.len()
        );
        if name != "a.aiff" {
            file[middle..middle + 2000].fill(0x55);
            let (records, warnings) = decode(&file);
            assert!(
                records.len() >= 7 && warnings.contains("damaged"),
                "{name}: {} frames, {warnings}",
                records.len()
            );
            // An MP3 has no time stamps from which to tell how much was lost.
            assert!(
                name == "a.mp3" || (last_offset_s(&records) - clean_s).abs() < 0.1,
                "{name}: {records:?}"
            );
        }
    }
}

#[test]
fn a_clip_of_a_compressed_file_is_at_its_place() {
    if !installed("ffmpeg") {
        return;
    }
    let desk = with_ten_frames();
    for name in ["a.flac", "a.ogg", "a.mp3", "a.m4a"] {
        convert(&desk, "long.wav", "", name);
        let clip = |start_s| {
            read_clip(Source::bytes(desk.read(name)), start_s, 6.0)
                .unwrap()
                .0
        };
        assert!(clip(5.0) == clip(0.0)[5 * 22_050..], "{name}");
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    if !installed("ffmpeg") {
        return;
    }
    let desk = Desk::with_hello();
    let cases = [
        ("note.opus", "", "Opus"),
        ("note.webm", "-c:a libopus", "Opus"),
        ("opus.mp4", "-c:a libopus -strict -2", "Opus"),
        ("slow.wav", "-ar 2000", "2000 Hz"),
        ("slow.flac", "-ar 4000", "4000 Hz"),
    ];
    for (name, options, words) in cases {
        convert(&desk, "hello.wav", options, name);
        desk.run_on("beaconscope decode", name)
            .assert_ends(1, words);
    }
    for name in ["cut.m4a", "cut.flac", "cut.ogg", "cut.aiff"] {
        convert(&desk, "hello.wav", "", name);
        desk.write(name, &desk.read(name)[..40]);
        desk.run_on("beaconscope decode", name)
            .assert_ends(1, "cut short");
    }
}

#[test]
fn files_that_were_joined_are_read_to_the_end() {
    if !installed("ffmpeg") {
        return;
    }
    let desk = Desk::with_hello();
    let offsets = |file: Vec<u8>| -> Vec<f64> {
        desk.write("joined", &file);
        let decode = "beaconscope decode --mode afsk1200 --format json";
        let (named, piped) = (
            desk.run_on(decode, "joined"),
            desk.pipe(&format!("{decode} -"), file),
        );
        assert_eq!((named.stderr.as_str(), &named.stdout), ("", &piped.stdout));
        named
            .json()
            .iter()
            .map(|record| record["offset_s"].as_f64().unwrap())
            .collect()
    };
    let part = |options, name| {
        convert(&desk, "hello.wav", options, name);
        desk.read(name)
    };
    let first_s = offsets(desk.read("hello.wav"))[0];
    let length_s = desk.samples("hello.wav").len() as f64 / 96_000.0;
    let (flac, ogg, mp3) = (part("", "a.flac"), part("", "a.ogg"), part("", "a.mp3"));
    // Its first two pages are the headers.
    let pages = (0..ogg.len()).filter(|at| ogg[*at..].starts_with(b"OggS"));
    let empty_ogg = &ogg[..pages.take(3).last().unwrap()];
    let joined = [
        [&flac[..], &part("-ac 2", "b.flac"), &flac].concat(),
        [empty_ogg, &ogg, empty_ogg, &ogg, &part("-ac 2", "b.ogg")].concat(),
        [&mp3[..], &part("-ac 2", "b.mp3"), &mp3].concat(),
    ];
    // Lossy encoders pad each part.
    for (file, slack_s) in joined.into_iter().zip([0.002, 0.05, 0.15]) {
        let offsets = offsets(file);
        assert_eq!(offsets.len(), 3, "{offsets:?}");
        assert!(
            (offsets[2] - first_s - 2.0 * length_s).abs() < slack_s,
            "{offsets:?}"
        );
    }
    for (options, name) in [
        ("", "a.m4a"),
        ("-ar 22050", "b.m4a"),
        ("-c:a alac", "c.m4a"),
    ] {
        let offset_s = offsets(part(options, name))[0];
        assert!((offset_s - first_s).abs() < 0.002, "{name}: {offset_s}");
    }
}
