//! Morse, pictures and direct FSK.

use std::fs;

use image::RgbImage;

use crate::support::*;

#[test]
fn packets_morse_and_a_picture_in_turn_are_all_heard() {
    let desk = Desk::new();
    let halves = RgbImage::from_fn(320, 256, |x, _| {
        if x < 160 {
            [220, 30, 30]
        } else {
            [30, 30, 220]
        }
        .into()
    });
    halves.save(desk.path("halves.jpg")).unwrap();
    let parts = [
        ("afsk1200 -", HELLO),
        ("cw -", "cq de n0call"),
        ("martin2 halves.jpg", ""),
        ("fsk1200 -", HELLO),
        ("fsk1200 --scramble -", HELLO),
    ];
    let mut audio = Vec::new();
    for (options, input) in parts {
        desk.pipe(
            &format!("beaconscope encode --rate 12000 -o part.wav --mode {options}"),
            input,
        )
        .text();
        audio.extend(desk.samples("part.wav").into_iter().chain([0; 4 * 24_000]));
    }
    let records = desk
        .pipe(
            "beaconscope decode --raw --rate 12000 --format json --images out/deep -",
            audio,
        )
        .json();
    let modes: Vec<_> = records.iter().map(|record| &record["mode"]).collect();
    assert_eq!(modes, ["afsk1200", "cw", "sstv", "fsk1200", "fsk1200"]);
    assert_eq!(records[1]["text"], "CQ DE N0CALL");
    let near = |key: &str, expected: f64, within| {
        (records[1][key].as_f64().unwrap() - expected).abs() < within
    };
    assert!(
        near("tone_hz", 800.0, 10.0) && near("wpm", 20.0, 1.0),
        "{}",
        records[1]
    );

    let saved = image::open(desk.path(records[2]["image"].as_str().unwrap()))
        .unwrap()
        .into_rgb8();
    for x in [saved.width() / 4, saved.width() * 3 / 4] {
        let (got, sent) = (
            saved.get_pixel(x, 128).0,
            halves.get_pixel(x * 320 / saved.width(), 128).0,
        );
        assert!(
            got.iter()
                .zip(sent)
                .all(|(got, sent)| got.abs_diff(sent) < 12),
            "{got:?} for {sent:?}"
        );
    }
}

#[test]
fn pictures_never_overwrite_each_other_or_leave_their_folder() {
    let desk = Desk::new();
    let picture = |png| {
        format!(
            r#"{{"record":{{"content":{{"picture":{{"mode":"/../../x","width":1,"height":1,"lines":1,"png":"{png}"}}}}}}}}"#
        )
    };
    desk.write(
        "backup",
        [
            r#"{"beaconscope_backup":1}"#.into(),
            picture("AAAA"),
            picture("BBBB"),
            picture("AAAA"),
        ]
        .join("\n"),
    );
    desk.run("beaconscope decode --images out backup").text();
    let mut names: Vec<_> = fs::read_dir(desk.path("out"))
        .unwrap()
        .map(|file| file.unwrap().file_name())
        .collect();
    names.sort();
    assert_eq!(names, ["backup-0000s-x-2.png", "backup-0000s-x.png"]);
}

#[test]
fn what_a_mode_cannot_send_is_refused() {
    let desk = Desk::new();
    desk.pipe("beaconscope encode --mode cw -o out.wav -", "CQ\nCQ ☃")
        .assert_ends(1, "line 2");
    desk.pipe("beaconscope encode --mode martin1 -o out.wav -", HELLO)
        .assert_ends(1, "not a PNG");
}
