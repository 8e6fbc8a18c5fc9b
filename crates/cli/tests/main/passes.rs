//! `beaconscope passes`.

use crate::support::*;

const TLE: &str = "STATION
1 25544U 25001A   25060.25000000  .00000000  00000-0  30000-3 0    07
2 25544  51.6400 247.5000 0006000 130.5000 325.0000 15.50000000    02
FALLING
1 A0123U 25001A   25060.25000000  .00000000  00000-0  90000-3 0    09
2 A0123  43.0000 300.0000 0009000 200.0000 160.0000 16.10000000    04
";

fn passes(options: &str) -> Outcome {
    Desk::new().pipe(&format!("beaconscope passes --elements - {options}"), TLE)
}

#[test]
fn passes_are_listed_in_each_format() {
    let berlin = "--at 52.52,13.405 --from 2025-03-02T00:00:00Z --min-elevation 25 --satellite iss";
    let listed = passes(&format!("{berlin} --format json")).json();
    // Skyfield gives four, the first from 08:06:21.7 to 08:16:44.9, and 29.25° high.
    assert_eq!((listed.len(), &listed[0]["name"]), (4, &"ISS".into()));
    assert!(
        listed[0]["rise"]
            .as_str()
            .unwrap()
            .starts_with("2025-03-02T08:06:2")
    );
    assert_eq!(listed[0]["set"], "2025-03-02T08:16:45Z");
    assert_eq!(listed[0]["peak_elevation_deg"], 29.25);
    assert!(passes(berlin).lines()[1].contains("08:16:45   29°"));
    assert_eq!(
        passes(&format!("{berlin} --format ics"))
            .text()
            .matches("BEGIN:VEVENT")
            .count(),
        4
    );

    let south =
        passes("--at -33.92,18.42 --from 2025-03-02T00:00:00Z --hours 12 --format json").json();
    assert!(
        south
            .iter()
            .any(|pass| pass["norad"] == 100_123 && pass["name"] == "FALLING")
    );
    assert!(south.is_sorted_by_key(|pass| pass["rise"].as_str()));
}

#[test]
fn what_is_wrong_is_said() {
    passes("--at JO62 --from 2025-10-01T00:00:00Z")
        .assert_ends(0, "decayed by then or with elements years away: FALLING");
    passes("--at JO62 --from 2025-04-01T00:00:00Z").assert_ends(0, "ISS (31 days)");
    passes("--at JO62 --satellite AO-73").assert_ends(1, "the elements lack AO-73");
    let desk = Desk::new();
    desk.write("orbits.txt", "No GP data found");
    desk.run("beaconscope passes --elements orbits.txt --at 151,-33")
        .assert_ends(2, "latitude");
    desk.run("beaconscope passes --elements orbits.txt --at JO62")
        .assert_ends(1, "orbits.txt: it holds no orbital elements");
}
