//! Real transmitters, off the air, with no mode given.

use std::fs;

use crate::support::*;

#[test]
fn every_listed_frame_is_heard_in_order() {
    let Some(folder) = recordings() else { return };
    let files = [folder.join("packet"), folder]
        .into_iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap());
    let lists: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "frames"))
        .collect();
    assert!(!lists.is_empty(), "no recording has a list of frames");
    let mut faults = Vec::new();
    for list in lists {
        let records = Desk::new()
            .run_on(
                "beaconscope decode --format json",
                list.with_extension("wav"),
            )
            .json();
        let mut heard = records
            .iter()
            .map(|record| record["hex"].as_str().unwrap_or_default());
        let listed = fs::read_to_string(&list).unwrap();
        if !listed
            .split_whitespace()
            .all(|frame| heard.any(|heard| heard.eq_ignore_ascii_case(frame)))
        {
            faults.push(format!("{}: a frame is missing", list.display()));
        }
        if let Some(other) = records.iter().find(|record| record["hex"].is_null()) {
            faults.push(format!("{}: not a frame: {other}", list.display()));
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn real_frames_survive_every_export() {
    let Some(folder) = recordings() else { return };
    // Blank callsigns, unshifted addresses, a space in a callsign, and used repeaters.
    let lists = [
        "quetzal1-4800",
        "alsat1n-9600",
        "ao27",
        "aprs-madrid-1",
        "tigrisat-9600",
    ];
    let frames = lists
        .map(|name| fs::read_to_string(folder.join(format!("packet/{name}.frames"))).unwrap())
        .concat();
    let desk = Desk::new();
    for format in [
        "hex",
        "tnc2 --exact",
        "json",
        "csv",
        "kiss",
        "satnogs",
        "pcap",
    ] {
        let export = desk
            .pipe(&format!("beaconscope decode --format {format} -"), &frames)
            .stdout;
        assert_eq!(
            desk.pipe("beaconscope decode --format hex -", export)
                .text(),
            frames,
            "{format}"
        );
    }
}

#[test]
fn a_satnogs_pass_gives_its_morse() {
    let Some(folder) = recordings() else { return };
    let records = Desk::new()
        .run_on(
            "beaconscope decode --format json",
            folder.join("cw/satnogs-9284942.ogg"),
        )
        .json();
    let text: String = records
        .iter()
        .filter(|record| record["mode"] == "cw")
        .filter_map(|record| record["text"].as_str())
        .collect();
    assert!(
        text.replace(' ', "")
            .contains("TOKYOMETROPOLITANCOLLEGEOFINDUSTRIALTECHNOLOGY"),
        "{text}"
    );
}

#[test]
fn a_real_picture_is_saved() {
    let Some(folder) = recordings() else { return };
    let desk = Desk::new();
    let records = desk
        .run_on(
            "beaconscope decode --format json --images out",
            folder.join("sstv/martin2.wav"),
        )
        .json();
    let picture = records
        .iter()
        .find(|record| record["picture"]["mode"] == "martin2")
        .unwrap();
    assert_eq!(
        image::image_dimensions(desk.path(picture["image"].as_str().unwrap()))
            .unwrap()
            .1,
        256
    );
}
