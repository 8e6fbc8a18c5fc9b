//! IQ files.

use crate::support::*;

const RATE_HZ: u32 = 240_000;
const ISS: &str = "\
1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927
2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537";

#[test]
fn iq_with_no_header_is_asked_about_and_then_decoded() {
    let desk = Desk::new();
    desk.write("pass.bin", cu8(HELLO, RATE_HZ, -50e3));
    desk.write("pass.cu8", desk.read("pass.bin"));
    desk.run("beaconscope decode pass.cu8")
        .assert_ends(1, "give it with --rate HZ");
    desk.run("beaconscope decode --iq pass.bin")
        .assert_ends(1, "--iq-format FORMAT --rate HZ");
    desk.run("beaconscope decode --rate 240k pass.bin")
        .assert_ends(2, "--raw or --iq-format");
    let decode = |options| {
        desk.run(&format!(
            "beaconscope decode -m afsk1200 --rate 240k {options}"
        ))
    };
    assert_eq!(decode("-f tnc2 pass.cu8").lines(), [HELLO]);
    assert_eq!(decode("-f tnc2 --frequency -45k pass.cu8").lines(), [HELLO]);
    assert_eq!(decode("-f tnc2 --frequency 100k pass.cu8").lines(), [""; 0]);
    let told = decode("-f json --iq-format cu8 --centre 145.875M --frequency 145.825MHz pass.bin");
    let frequency_hz = &told.json()[0]["frequency_hz"];
    assert!(
        frequency_hz.as_i64().unwrap().abs_diff(145_825_000) < 500,
        "{frequency_hz}"
    );
    let again = desk
        .pipe("beaconscope decode -f json -", &told.stdout)
        .json();
    assert_eq!(&again[0]["frequency_hz"], frequency_hz);
}

#[test]
fn sigmf_opens_by_either_name_or_both_or_as_an_archive() {
    let desk = Desk::new();
    let stem = "a".repeat(110);
    desk.write(
        &format!("{stem}.sigmf-meta"),
        r#"{"global": {"core:datatype": "cu8", "core:sample_rate": 48e3}, "captures": []}"#,
    );
    desk.run(&format!("beaconscope decode {stem}.sigmf-meta"))
        .assert_ends(1, ".sigmf-data, are missing");
    desk.write(&format!("{stem}.sigmf-data"), cu8(HELLO, 48_000, 8e3));
    let both = format!("{stem}.sigmf-data {stem}.sigmf-meta");
    let mut inputs: Vec<_> = both.split(' ').chain([&*both]).collect();
    if installed("tar") {
        desk.run(&format!("tar --format pax -cf pax.sigmf {both}"))
            .text();
        desk.run(&format!("tar -cf usual.sigmf {both}")).text();
        inputs.extend(["pax.sigmf", "usual.sigmf"]);
    }
    for input in inputs {
        let outcome = desk.run(&format!(
            "beaconscope decode --strict -m afsk1200 -f tnc2 {input}"
        ));
        assert_eq!(outcome.lines(), [HELLO], "{input}");
    }
}

#[test]
fn ffmpegs_rf64_at_a_dongles_rate_is_iq() {
    if !installed("ffmpeg") {
        return;
    }
    let desk = Desk::new();
    desk.write("pass.cu8", cu8(HELLO, 480_000, 90e3));
    desk.run("ffmpeg -f u8 -ac 2 -ar 480000 -i pass.cu8 -c:a pcm_f32le -rf64 always pass.wav")
        .text();
    assert_eq!(
        desk.run("beaconscope decode -m afsk1200 -f tnc2 pass.wav")
            .lines(),
        [HELLO]
    );
}

/// At 2.4 GHz the shift is far beyond the reach of a fixed tuning.
#[test]
fn the_orbit_tells_where_the_signal_is() {
    use beaconscope_station::telemetry::sky::{Orbits, Place};
    let (orbit, place) = (
        Orbits::parse(ISS).unwrap().0.orbit(25544).unwrap(),
        "JO62qm".parse::<Place>().unwrap(),
    );
    let day = ["2008-09-21T00:00Z", "2008-09-22T00:00Z"].map(|time| time.parse().unwrap());
    let passes = orbit.passes(&place, day[0], day[1]);
    let shifts = passes.iter().map(|pass| {
        (
            pass.rise,
            orbit.look(&place, pass.rise).unwrap().doppler_hz(2.4e9),
        )
    });
    let (rise, shift_hz) = shifts.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(shift_hz > 45e3);
    let desk = Desk::new();
    desk.write("iss.tle", ISS);
    desk.write("2400MHz_240k.cu8", cu8(HELLO, RATE_HZ, shift_hz));
    let decode = |more: &str| {
        desk.run(&format!(
            "beaconscope decode -m afsk1200 -f tnc2 -s ISS --frequency 2.4G {more} 2400MHz_240k.cu8"
        ))
    };
    assert_eq!(
        decode(&format!("--elements iss.tle --at JO62qm --start {rise}")).lines(),
        [HELLO]
    );
    let undated = decode("--elements iss.tle --at JO62qm");
    undated.assert_ends(0, "its start is unknown");
    assert_eq!(undated.stdout, b"");
    decode("--elements iss.tle").assert_ends(2, "--at");
}

#[test]
fn who_was_overhead_names_a_packet_that_does_not_tell() {
    let desk = Desk::new();
    // The ISS's orbit, under the number of IT-SPINS. The digits' sum, and so the checksum, is 1 more.
    desk.write(
        "it.tle",
        ISS.replace("25544", "49017")
            .replace("2927", "2928")
            .replace("63537", "63538"),
    );
    let passes = desk.run("beaconscope passes --elements it.tle --at JO62qm --from 2008-09-21T00:00Z --format json").json();
    let named_at = |time: &str| {
        let packet = format!(r#"{{"hex": "{HELLO_HEX}", "mode": "fsk19200", "time": "{time}"}}"#);
        desk.pipe(
            "beaconscope decode -f json --elements it.tle --at JO62qm -",
            packet,
        )
        .json()[0]["satellite"]["name"]
            .clone()
    };
    assert_eq!(named_at(passes[0]["peak"].as_str().unwrap()), "IT-SPINS");
    assert!(named_at("2008-09-21T10:00:00Z").is_null());
}

#[test]
fn an_off_air_iq_recording_gives_all_its_packets_told_or_not() {
    let Some(folder) = recordings() else { return };
    let wav = folder.join("sky/orbicraft-z.wav");
    let listed = std::fs::read_to_string(wav.with_extension("frames")).unwrap();
    for options in ["--iq", ""] {
        let heard = Desk::new()
            .run_on(&format!("beaconscope decode -f hex {options}"), &wav)
            .text();
        assert_eq!(
            Vec::from_iter(heard.split_whitespace()),
            Vec::from_iter(listed.lines().skip(1))
        );
    }
}
