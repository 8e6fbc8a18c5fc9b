//! Results come while the input is still open.

use beaconscope_station::Timestamp;

use crate::support::*;

#[test]
fn a_frame_is_printed_without_waiting_for_more_input() {
    let desk = Desk::with_hello();
    let kiss = hex::decode(format!("c000{HELLO_HEX}c0")).unwrap();
    let inputs = [
        ("--raw --rate 48000", desk.samples("hello.wav")),
        ("", format!("{HELLO}\n").into()),
        ("", kiss),
    ];
    for (options, input) in inputs {
        let mut decoder = desk.start(&format!("beaconscope decode {options} --format hex -"));
        let output = decoder.stdout();
        for _ in 0..2 {
            // An odd length splits a sample between two reads.
            input.chunks(1001).for_each(|chunk| decoder.feed(chunk));
            output.wait_for(HELLO_HEX);
        }
        assert_eq!(decoder.end(), Some(0));
    }
}

#[test]
fn start_now_dates_live_frames() {
    let desk = Desk::with_hello();
    let before = Timestamp::now().as_second();
    let records = desk
        .pipe(
            "beaconscope decode --raw --rate 48000 --start now --format json -",
            desk.samples("hello.wav"),
        )
        .json();
    let time: Timestamp = records[0]["time"].as_str().unwrap().parse().unwrap();
    assert!(
        (before..=Timestamp::now().as_second() + 1).contains(&time.as_second()),
        "{time}"
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_picture_that_was_coming_in() {
    let desk = Desk::new();
    image::RgbImage::from_pixel(8, 8, [200, 40, 40].into())
        .save(desk.path("red.png"))
        .unwrap();
    desk.run("beaconscope encode --mode martin2 --rate 12000 -o picture.wav red.png")
        .text();
    let mut decoder =
        desk.start("beaconscope decode --mode sstv --raw --rate 12000 --images out -");
    let output = decoder.stdout();
    // This is far more than a pipe holds, so most of it has been decoded when the write returns.
    decoder.feed(&desk.samples("picture.wav")[..30 * 24_000]);
    desk.run(&format!("kill -INT {}", decoder.0.id())).text();
    // The signal does not end a read. More audio does, as a receiver would send it.
    let input = decoder.0.stdin.as_mut().unwrap();
    while std::io::Write::write_all(input, &[0; 2]).is_ok() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert_eq!(decoder.end(), Some(130));
    output.wait_for("saved as out/live-");
}
