//! Stations, tracks and messages.

use beaconscope_station::aprs::{self, Answer, Stations};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Content, Record};
use serde_json::{Value, json};

use crate::support::*;

/// Each line starts with the minute at which it was heard.
fn heard(lines: &[&str]) -> Stations {
    let (library, mut stations) = (Library::new(), Stations::default());
    for line in lines {
        let (minute, line) = line.split_once(' ').unwrap();
        let mut record = Record::frame(frame(line));
        record.time = (minute.parse::<i64>().ok())
            .map(|minute| jiff::Timestamp::from_second(1_800_000_000 + 60 * minute).unwrap());
        stations.add(&record, &library);
    }
    stations
}

#[test]
fn a_station_is_counted_by_each_way_that_it_came() {
    let stations = heard(&[
        "1 N0CALL-7>CQ,ARISS:=4903.50N/07201.75W[on foot",
        "1 N0CALL-7>CQ,RS0ISS*:=4903.50N/07201.75W[on foot",
        "2 N0CALL-7>CQ,NA1SS,ARISS*:not APRS, but through the ISS",
        "3 N0CALL-7>CQ,DIGI-1,WIDE2*:>resting",
        "4 GATE>APRS:}N0CALL-7>APRS,TCPIP,GATE*:>at home",
        "5 OTHER>CQ:not APRS, and direct",
    ]);
    let [station] = stations.all() else {
        panic!("{stations:?}")
    };
    assert_eq!(
        station.routes_text(),
        "direct, via ISS, via DIGI-1, via gateway GATE"
    );
    assert_eq!(
        (station.packets(), station.routes[1].1, station.track.len()),
        (5, 2, 1)
    );
    assert_eq!(
        (station.satellite, &*station.comment),
        (Some(25544), "at home")
    );
    assert_eq!(station.symbol.unwrap().name(), Some("Person"));
    assert_eq!(
        station.last.unwrap().as_second() - station.first.unwrap().as_second(),
        180
    );
}

#[test]
fn a_track_is_in_order_of_time_however_the_log_is() {
    let mut lines = [
        "1 CAR>APRS:!1000.00N/02000.00E>first",
        "2 CAR>APRS:!0000.00N/00000.00E>no fix",
        "3 CAR>APRS:!1100.00N/02000.00E>",
        "4 CAR>APRS:!1100.00N/02000.00E>",
        "5 CAR>APRS:!1200.00N/02000.00Eklast",
    ];
    let forwards = heard(&lines);
    lines.reverse();
    for stations in [&forwards, &heard(&lines)] {
        let car = stations.get("CAR").unwrap();
        assert_eq!(
            Vec::from_iter(car.track.iter().map(|fix| fix.place.latitude_deg())),
            [10.0, 11.0, 12.0]
        );
        assert_eq!(
            (&*car.comment, car.symbol.unwrap().name()),
            ("last", Some("Van or truck"))
        );
    }
}

#[test]
fn an_object_is_not_its_owner_nor_the_station_of_its_name() {
    let mut lines = vec![
        "- CLUB>APRS:;N0CALL   *092345z4903.50N/07201.75W;",
        "- N0CALL>APRS:>here",
    ];
    let stations = heard(&lines);
    let has_place = |id| stations.get(id).unwrap().place().is_some();
    assert_eq!(
        ["CLUB", "N0CALL", ";N0CALL"].map(has_place),
        [false, false, true]
    );
    lines.push("- CLUB>APRS:;N0CALL   _092345z4903.50N/07201.75W;");
    assert_eq!(heard(&lines).get(";N0CALL").unwrap().place(), None);
}

#[test]
fn messages_pair_with_their_answers() {
    let mut lines = [
        "1 AA1A>APRS::BB2B     :Hello{1",
        "2 AA1A>APRS,RS0ISS*::BB2B     :Hello{1",
        "3 CC3C>APRS::AA1A     :rej1",
        "4 BB2B>APRS::aa1a     :ack1",
        "5 AA1A>APRS::BB2B     :Same number{1",
        "6 BB2B>APRS::AA1A     :How copy?{AB}",
        "7 AA1A>APRS::BB2B     :59{CD}AB",
        "8 AA1A>APRS::BLN1     :Net at 8",
        "9 AA1A>APRS::AA1A     :PARM.Volts",
        "999 BB2B>APRS::AA1A     :ackCD}",
    ];
    let (yes, no) = (Some(Answer::Acknowledged), Some(Answer::Rejected));
    let expected = [
        ("BB2B", Some("Hello"), 2, yes),
        ("CC3C", None, 0, no),
        ("BB2B", Some("Same number"), 1, None),
        ("AA1A", Some("How copy?"), 1, yes),
        ("BB2B", Some("59"), 1, None),
        ("BLN1", Some("Net at 8"), 1, None),
        ("BB2B", None, 0, yes),
    ];
    for _ in 0..2 {
        let messages = heard(&lines).messages();
        let read = messages
            .iter()
            .map(|one| (&*one.to, one.text.as_deref(), one.copies, one.answer));
        assert_eq!(Vec::from_iter(read), expected);
        lines.reverse();
    }
}

#[test]
fn only_your_own_packet_through_a_satellite_is_an_echo() {
    let library = Library::new();
    let echo = |line, callsign| aprs::echo(&Record::frame(frame(line)), callsign, &library);
    for callsign in ["N0CALL", "n0call-9", "EA/N0CALL/P"] {
        assert_eq!(
            echo("N0CALL-7>CQ,RS0ISS*:hi", callsign).as_deref(),
            Some("ISS")
        );
    }
    for line in [
        "N0CALL>CQ,RS0ISS:hi",
        "N0CALL>CQ,DIGI*:hi",
        "N0CAL>CQ,RS0ISS*:hi",
        "OTHER>N0CALL,RS0ISS*:hi",
    ] {
        assert_eq!(echo(line, "N0CALL"), None, "{line}");
    }
    let mut doubtful = Record::frame(frame("N0CALL>CQ,RS0ISS*:>hi"));
    assert!(
        aprs::is_aprs(&doubtful, &library) && !aprs::is_aprs(&Record::frame(hello()), &library)
    );
    if let Content::Frame(frame) = &mut doubtful.content {
        frame.doubtful = true;
    }
    assert_eq!(aprs::echo(&doubtful, "N0CALL", &library), None);
}

#[test]
fn exports_keep_text_as_text_and_cut_tracks_at_the_date_line() {
    let stations = heard(&[
        "0 HAB-11>APRS:!1000.00N/17900.00EO",
        "1 HAB-11>APRS:!2000.00N/17900.00WO/A=010000</cmt>&\"x",
        "2 NOWHRE>APRS:>no place",
    ]);
    let (mut gpx, mut geojson) = (Vec::new(), Vec::new());
    stations.write_gpx(&mut gpx).unwrap();
    stations.write_geojson(&mut geojson).unwrap();
    let gpx = String::from_utf8(gpx).unwrap();
    assert_says(
        &gpx,
        r#"<wpt lat="20.000000" lon="-179.000000"><ele>3048</ele><time>2027-01-15T08:01:00Z</time><name>HAB-11</name><cmt>&lt;/cmt&gt;&amp;"x</cmt>"#,
    );
    assert_eq!(
        (gpx.matches("<wpt").count(), gpx.matches("<trkpt").count()),
        (1, 2)
    );
    let features = &serde_json::from_slice::<Value>(&geojson).unwrap()["features"];
    assert_eq!(
        features[0]["geometry"],
        json!({"type": "Point", "coordinates": [-179.0, 20.0]})
    );
    assert_eq!(features[0]["properties"]["comment"], "</cmt>&\"x");
    assert_eq!(
        features[1]["geometry"]["coordinates"],
        json!([
            [[179.0, 10.0], [180.0, 15.0]],
            [[-180.0, 15.0], [-179.0, 20.0]]
        ])
    );
}
