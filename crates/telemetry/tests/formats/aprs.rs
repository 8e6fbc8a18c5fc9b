use beaconscope_ax25::tnc2;
use beaconscope_telemetry::AprsScaling;

use crate::*;

fn heard(line: &str) -> Vec<Decoded> {
    Library::new().decode_frame(&tnc2::parse(line).unwrap().to_bytes().unwrap())
}

#[track_caller]
fn check(payload: &str, meaning: &str) {
    assert_eq!(
        shown(&only(heard(&format!("N0CALL>APRS:{payload}")))),
        meaning
    );
}

const PLACE: &str = "latitude=49.05833°; longitude=-72.02917°; grid=FN39xb";

#[test]
fn plain_positions() {
    check(
        "!4903.50N/07201.75W-Test 001234",
        &format!("kind=Position; {PLACE}; symbol=/-; comment=Test 001234"),
    );
    check(
        "@092345z4903.50N/07201.75W>088/036/A=001234 Home",
        &format!(
            "kind=Position; timestamp=day 9, 23:45 UTC; {PLACE}; symbol=/>; course=88°; speed=36 kn; altitude=1234 ft; comment=Home"
        ),
    );
    check(
        "=4903.50N/07201.75W#PHG5132",
        &format!(
            "kind=Position; {PLACE}; symbol=/#; power=25 W; antenna_height=20 ft; antenna_gain=3 dB; antenna_direction=90°"
        ),
    );
    check(
        "!3354.00S\\15112.00E>!W59!<0x0d>",
        "kind=Position; latitude=-33.90008°; longitude=151.20015°; grid=QF56oc; symbol=\\>",
    );
    check(
        "!4903.  N/07201.  W-",
        "kind=Position; latitude=49.05833°; longitude=-72.02500°; grid=FN39xb; ambiguity=2; symbol=/-",
    );
    check(
        "TheNet X1J4 (BFLD)!4903.50N/07201.75W#",
        &format!("kind=Position; {PLACE}; symbol=/#"),
    );
}

#[test]
fn compressed_positions() {
    let place = "kind=Position; latitude=49.50000°; longitude=-72.75000°; grid=FN39pm";
    check(
        "=/5L!!<*e8>7P[",
        &format!("{place}; symbol=/>; course=88°; speed=36.2 kn"),
    );
    check(
        "=/5L!!<*e8OS]S",
        &format!("{place}; symbol=/O; altitude=10005 ft"),
    );
    check(
        "=/5L!!<*e8>{?!",
        &format!("{place}; symbol=/>; range=20.1 mi"),
    );
    check(
        "=/5L!!<*e8> sTHi",
        &format!("{place}; symbol=/>; comment=Hi"),
    );
}

#[test]
fn mic_e() {
    assert_eq!(
        shown(&only(heard("N0CALL>S32UVT:`(_fn\"Oj/]\"4T}Hello"))),
        "kind=Mic-E position; latitude=33.42733°; longitude=-112.12900°; grid=DM33wk; symbol=/j; speed=20 kn; \
         course=251°; altitude=200 ft; comment=Hello; mic_e_status=Returning"
    );
    // Dire Wolf reads this as N 42 41.5502, W 071 18.8076, 5787 ft, Seq=25, A1=470, A2=625.
    let tracker = only(heard("K1ABC>T2TQ5U:`c.l+@&'/'\"G:} KJ6TMS|!:&0'p|!w#f!|3"));
    assert_eq!(
        shown(&tracker),
        "kind=Mic-E position; latitude=42.69250°; longitude=-71.31346°; grid=FN42iq; symbol=/'; \
     speed=153 kn; course=210°; altitude=5787 ft; sequence=25; a1=470; a2=625; comment=KJ6TMS; mic_e_status=In service"
    );
    let south_east = only(heard("N0CALL>335400:`(_fn\"Oj/"));
    assert!(shown(&south_east).contains("latitude=-33.90000°; longitude=12.12900°"));
    assert_eq!(display(&south_east, "mic_e_status"), "Emergency");
}

#[test]
fn messages_and_status() {
    check(
        ":WU2Z     :Testing{003",
        "kind=Message; addressee=WU2Z; message=Testing; message_id=003",
    );
    check(
        ":KB2ICI-14:ack003",
        "kind=Acknowledgement; addressee=KB2ICI-14; message_id=003",
    );
    check(
        ":BLN3     :Snow expected",
        "kind=Bulletin; addressee=BLN3; message=Snow expected",
    );
    check(
        ">092345zNet Control",
        "kind=Status; timestamp=day 9, 23:45 UTC; status=Net Control",
    );
    check(
        ">ARISS - International Space Station",
        "kind=Status; status=ARISS - International Space Station",
    );
}

#[test]
fn objects_and_items() {
    check(
        ";LEADER   _092345z4903.50N/07201.75W>088/036",
        &format!(
            "kind=Object; object=LEADER; alive=no; timestamp=day 9, 23:45 UTC; {PLACE}; symbol=/>; course=88°; speed=36 kn"
        ),
    );
    check(
        ")AID #2!4903.50N/07201.75WA",
        &format!("kind=Item; object=AID #2; alive=yes; {PLACE}; symbol=/A"),
    );
}

#[test]
fn weather() {
    check(
        "_10090556c220s004g005t077r001p002P003h50b09900wRSW",
        "kind=Weather; timestamp=month 10, day 9, 05:56 UTC; wind_direction=220°; wind_speed=4 mph; wind_gust=5 mph; \
         temperature=77 °F; rain_1h=0.01 in; rain_24h=0.02 in; rain_since_midnight=0.03 in; humidity=50 %; \
         pressure=990.0 hPa; comment=wRSW",
    );
    check(
        "!4903.50N/07201.75W_220/004g...t-07h00",
        &format!(
            "kind=Weather; {PLACE}; symbol=/_; wind_direction=220°; wind_speed=4 mph; temperature=-7 °F; humidity=100 %"
        ),
    );
}

#[test]
fn a_third_party_packet_belongs_to_its_first_sender() {
    let decoded = only(heard(
        "GATE>APRS:}W4ABC-15>APRS,TCPIP,GATE*:!4903.50N/07201.75W-",
    ));
    assert_eq!(decoded.satellite, "W4ABC-15");
    assert_eq!(
        shown(&decoded),
        format!("kind=Position; relayed_by=GATE; {PLACE}; symbol=/-")
    );
    assert_eq!(decoded.field("latitude").unwrap().bytes, 28..36);
}

#[test]
fn telemetry_is_scaled_by_its_own_stations_messages() {
    let mut scaling = AprsScaling::default();
    let mut hear = |line: &str| {
        let mut decoded = only(heard(line));
        scaling.apply(&mut decoded);
        decoded
    };
    let report = "N0QBF-11>APRS:T#005,199,000,255,073,123,01101001";
    assert_eq!(
        shown(&hear(report)),
        "kind=Telemetry; sequence=5; a1=199; a2=0; a3=255; a4=73; a5=123; b1=no; b2=yes; b3=yes; b4=no; b5=yes; b6=no; b7=no; b8=yes"
    );
    for definition in [
        "PARM.Battery,Btemp,ATemp,Pres,Alt,Camra,Chut,Sun,10m,ATV",
        "UNIT.v/100,deg.F,deg.F,Mbar,Kft,Click,OPEN,on,on,hi",
        "EQNS.0,5.2,0,0,.53,-32,3,4.39,49,-32,3,18,1,2,3{7",
        "BITS.10110000,N0QBF's Big Balloon",
    ] {
        hear(&format!("N0QBF>APRS::N0QBF-11 :{definition}"));
    }
    let scaled = hear(report);
    assert!(shown(&scaled).contains("a1=1034.8 v/100; a2=-32 deg.F; a3=196243 deg.F; a4=-170291 Mbar; a5=15378 Kft; b1=no; b2=no; b3=yes"));
    let (battery, sun) = (scaled.field("a1").unwrap(), scaled.field("b3").unwrap());
    assert_eq!(
        (battery.label(), &battery.raw, battery.group(), sun.label()),
        ("Battery", &199.into(), "N0QBF's Big Balloon", "Sun on")
    );
    assert_eq!(display(&hear("N0QBF-12>APRS:T#MIC199,1.5"), "a1"), "199");
    let in_comment = hear("N0QBF-11>APRS:!4903.50N/07201.75W-Up|ss11|");
    assert!(shown(&in_comment).ends_with("sequence=7544; a1=7654.4 v/100; comment=Up"));
}

#[test]
fn other_payloads_behind_the_same_first_characters_are_not_aprs() {
    for payload in [
        "=ER;MN;11111;22222;10",
        "!hello world, and all",
        ":short:",
        "><0x01><0x02>",
        "T#",
        "`abc",
        "!12345678 90123456789",
        "[note] hello",
        "Hello!",
    ] {
        assert_eq!(heard(&format!("N0CALL>APRS:{payload}")), [], "{payload}");
    }
}

/// What follows the symbol of a weather station, without the position and wind before it.
fn weather_of(readings: &str) -> (String, Vec<String>) {
    let decoded = only(heard(&format!(
        "N0CALL>APRS:!4903.50N/07201.75W_090/005{readings}"
    )));
    let all = shown(&decoded);
    let rest = all.split_once("wind_speed=5 mph; ").unwrap().1;
    (rest.into(), decoded.warnings)
}

#[test]
fn odd_weather_readings_lose_no_others() {
    let pressure = "pressure=1013.2 hPa";
    for (readings, first) in [
        ("h100b10132", "humidity=100 %; "),
        ("h050b10132", "humidity=50 %; "),
        ("h...b10132", ""),
        ("h..b10132", ""),
        ("t   b10132", ""),
        ("s1.5b10132", "snow_24h=1.5 in; "),
        ("#123b10132", "rain_counter=123; "),
    ] {
        assert_eq!(weather_of(readings), (format!("{first}{pressure}"), vec![]));
    }
    for (readings, warning) in [
        ("h250b10132", "Humidity: \"250\" is malformed"),
        ("h5b10132", "Humidity: \"5\" is malformed"),
        ("t0501b10132", "Temperature: \"0501\" is malformed"),
        ("r-01b10132", "Rain, last hour: \"-01\" is malformed"),
        ("X123b10132", "The weather reading `X` is not known"),
    ] {
        assert_eq!(
            weather_of(readings),
            (pressure.into(), vec![warning.into()])
        );
    }
    assert_eq!(weather_of("h50.DsVP").0, "humidity=50 %; comment=.DsVP");
    assert_eq!(weather_of("t050h2o").0, "temperature=50 °F; comment=h2o");
}

#[test]
fn wind_speed_is_in_mph_when_compressed_too() {
    // `P` stands for 36.2 knots.
    let decoded = only(heard("N0CALL>APRS:=/5L!!<*e8_7P[g005"));
    assert_eq!(display(&decoded, "wind_speed"), "41.7 mph");
}

#[test]
fn telemetry_keeps_the_channels_beside_a_comment_or_a_damaged_one() {
    let five = "kind=Telemetry; sequence=5; a1=199; a2=0; a3=255; a4=73; a5=123";
    check(
        "T#005,199,000,255,073,123 hello",
        &format!("{five}; comment=hello"),
    );
    check(
        "T#005,199,000,255,073,123,1st",
        &format!("{five}; comment=1st"),
    );
    check(
        "T#005,199 12 V",
        "kind=Telemetry; sequence=5; a1=199; comment=12 V",
    );
    let damaged = only(heard("N0CALL>APRS:T#005,199,x00,255"));
    assert_eq!(
        shown(&damaged),
        "kind=Telemetry; sequence=5; a1=199; a3=255"
    );
    assert_eq!(damaged.warnings, ["A2: \"x00\" is malformed"]);
}

#[test]
fn mic_e_has_an_altitude_after_a_space() {
    let decoded = only(heard("N0CALL>S32UVT:`(_fn\"Oj/ \"4T}Hello"));
    assert!(shown(&decoded).contains("altitude=200 ft; comment=Hello"));
}

#[test]
fn a_malformed_field_gets_a_warning_and_no_value() {
    for (line, name, warning) in [
        ("U2TPX5:' Vfl B-/>", "longitude", "Longitude: \" Vf\""),
        ("S32UVT:`(zfn\"Oj/", "longitude", "Longitude: \"(zf\""),
        ("S3LUVT:`(_fn\"Oj/", "latitude", "Latitude: it"),
        (
            "APRS:!1020.30S/104050.607WO090/010",
            "longitude",
            "Longitude: \"104050.607W\"",
        ),
        (
            "APRS:!1020.30S/040x0.60WO",
            "longitude",
            "Longitude: \"040x0.60W\"",
        ),
        (
            "APRS:!9903.50N/07201.75W-",
            "latitude",
            "Latitude: \"9903.50N\"",
        ),
        (
            "APRS:!4963.50N/07201.75W-",
            "latitude",
            "Latitude: \"4963.50N\"",
        ),
        (
            "APRS:!49 3.50N/07201.75W-",
            "latitude",
            "Latitude: \"49 3.50N\"",
        ),
        (
            "APRS:!4903.50N/07201.75W>400/036",
            "course",
            "Course: \"400\"",
        ),
        (
            "APRS:!4903.50N/07201.75W>/A=12 up",
            "altitude",
            "Altitude: \"12 up\"",
        ),
        (
            "APRS:@092545z4903.50N/07201.75W>",
            "timestamp",
            "Time: \"092545z\"",
        ),
    ] {
        let decoded = only(heard(&format!("N0CALL>{line}")));
        assert_eq!(decoded.warnings, [format!("{warning} is malformed")]);
        assert_eq!(decoded.field(name), None, "{line}");
        assert_eq!(
            decoded.field("grid").is_none(),
            name.ends_with("itude") && name != "altitude"
        );
    }
}

#[test]
fn zeros_are_no_position() {
    check(
        "!0000.00N\\00000.00W.No fix",
        "kind=No position; symbol=\\.; comment=No fix",
    );
}

#[test]
fn a_locator_is_a_position() {
    let paris = "latitude=48.85417°; longitude=2.29167°; grid=JN18du";
    check(">JN18du", &format!("kind=Status; {paris}"));
    check(
        ">JN18DU/G Hi",
        &format!("kind=Status; {paris}; symbol=/G; status=Hi"),
    );
    check(
        ">IO91/G",
        "kind=Status; latitude=51.50000°; longitude=-1.00000°; grid=IO91; symbol=/G",
    );
    check(
        "[JN61fv] Rome",
        "kind=Position; latitude=41.89583°; longitude=12.45833°; grid=JN61fv; comment=Rome",
    );
    for status in ["AO73 is up", "FO29bird"] {
        check(
            &format!(">{status}"),
            &format!("kind=Status; status={status}"),
        );
    }
}
