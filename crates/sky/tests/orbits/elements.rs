use beaconscope_sky::{ElementsError, Orbits, Place};
use jiff::SignedDuration;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const FIRST: &str = "1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927";
const SECOND: &str = "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537";
const FIELDS: [(&str, &str); 11] = [
    ("OBJECT_NAME", "ISS (ZARYA)"),
    ("EPOCH", "2008-09-20T12:25:40.104192"),
    ("MEAN_MOTION", "15.72125391"),
    ("ECCENTRICITY", ".0006703"),
    ("INCLINATION", "51.6416"),
    ("RA_OF_ASC_NODE", "247.4627"),
    ("ARG_OF_PERICENTER", "130.536"),
    ("MEAN_ANOMALY", "325.0288"),
    ("EPHEMERIS_TYPE", "0"),
    ("NORAD_CAT_ID", "25544"),
    ("BSTAR", "-.11606E-4"),
];

fn each(write: impl Fn(&str, &str) -> String, separator: &str) -> String {
    FIELDS.map(|(key, value)| write(key, value)).join(separator)
}

fn csv(separator: &str) -> String {
    format!(
        "{}\r\n{}\r\n",
        each(|key, _| key.into(), separator),
        each(|_, value| value.into(), separator)
    )
}

fn forms() -> Vec<String> {
    let tle = format!("ISS (ZARYA)   \n{FIRST}\n{SECOND}\n");
    let json = format!(
        "{{{}}}",
        each(|key, value| format!("{key:?}: {value:?}"), ",")
    );
    let kvn = each(|key, value| format!("{key:20} = {value}"), "\n");
    vec![
        format!("\u{feff}0 {}", tle.replace('\n', "\r\n\r\n")),
        format!("SB KEPS @ AMSAT\n1 AAAAAU 00  0  0 BBBBB.BBBBBBBB\n\n{tle}/EX"),
        tle.replace("   ", " ").replace("  ", " "),
        tle,
        format!("[{json}]")
            .replace("\"25544\"", "25544")
            .replace("\"51.6416\"", "51.6416"),
        format!("{json}\n{json}"),
        format!(r#"[{{"tle0": "0 ISS (ZARYA)", "tle1": "{FIRST}", "tle2": "{SECOND}"}}]"#),
        csv(","),
        format!(
            "Orbits\n{}",
            csv(";").replace('.', ",").replace("20T12", "20 12")
        ),
        format!("CCSDS_OMM_VERS = 2.0\n{kvn}\n\n{kvn}").replace("51.6416", "51.6416 [deg]"),
        kvn.replace("09-20T", "264T"),
        format!(
            "<?xml version=\"1.0\"?><omm>{}</omm>",
            each(
                |key, value| format!("<{key} units=\"\">{value}</{key}>"),
                ""
            )
        ),
    ]
}

fn read(text: &str) -> Orbits {
    let (orbits, warnings) = Orbits::parse(text).unwrap_or_else(|error| panic!("{error}: {text}"));
    assert_eq!(warnings, [""; 0]);
    orbits
}

#[test]
fn every_form_gives_the_same_orbit() {
    let time = "2008-09-22T00:00Z".parse().unwrap();
    let below = |orbits: &Orbits| orbits.orbit(25544).unwrap().sub_point(time).unwrap().place;
    let expected = below(&read(&format!("{FIRST}\n{SECOND}")));
    for form in forms() {
        let orbits = read(&form);
        assert_eq!(
            (orbits.len(), orbits.get(25544).unwrap().name()),
            (1, "ISS (ZARYA)"),
            "{form}"
        );
        assert!(below(&orbits).distance_km(&expected) < 0.001, "{form}");
        assert_eq!(read(&orbits.to_string()), orbits);
    }
}

#[test]
fn older_elements_never_replace_newer() {
    let on = |day: &str| read(&csv(",").replace("09-20", day));
    let mut orbits = on("09-20");
    assert_eq!(orbits.merge(on("09-19").iter().cloned()).older, 1);
    assert_eq!(
        orbits
            .merge(read(&format!("{FIRST}\n{SECOND}")).iter().cloned())
            .same,
        1
    );
    assert_eq!(orbits, on("09-20"));
    assert_eq!(orbits.merge(on("09-21").iter().cloned()).updated, 1);
    assert_eq!(
        read(&(on("09-21").to_string() + &on("09-19").to_string())),
        orbits
    );
    let age = orbits
        .get(25544)
        .unwrap()
        .age_days("2008-09-23T00:25:40Z".parse().unwrap());
    assert!((age - 1.5).abs() < 1e-5);
}

#[test]
fn damage_is_named_and_costs_no_other_set() {
    let bad = SECOND.replace("51.6", "52.6");
    let (orbits, warnings) = Orbits::parse(&format!(
        "A\n{FIRST}\n{bad}\nB\n{FIRST}\nC\n{FIRST}\n{SECOND}"
    ))
    .unwrap();
    assert_eq!(orbits.get(25544).unwrap().name(), "C");
    assert!(
        warnings[0].starts_with("line 2: ") && warnings[0].contains("checksum"),
        "{warnings:?}"
    );
    assert_eq!(warnings[1], "line 5: the TLE's second line is missing");
    for (from, to, cause) in [
        ("15.72125391", "0", "mean motion"),
        (".0006703", "NaN", "eccentricity"),
        ("51.6416", "high", "INCLINATION"),
        (":40.104192", "", "EPOCH"),
        (",0,", ",4,", "SGP4-XP"),
        ("BSTAR", "B", "BSTAR is missing"),
    ] {
        let error = Orbits::parse(&csv(",").replace(from, to))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause) && error.contains("ISS"), "{error}");
    }
    for text in ["", "No GP data found", "<html><p>403</p></html>", "[]"] {
        assert_eq!(Orbits::parse(text), Err(ElementsError::NotRecognised));
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 2000, ..Config::default() })]

    #[test]
    fn no_damage_panics(form in prop::sample::select(forms()), at: prop::sample::Index, text in "[-0-9.eE\",\n<é]{0,4}") {
        let mut bytes = form.into_bytes();
        let at = at.index(bytes.len());
        bytes.splice(at..=at, text.bytes());
        let (orbits, _) = Orbits::parse(&String::from_utf8_lossy(&bytes)).unwrap_or_default();
        for orbit in orbits.iter().filter_map(beaconscope_sky::Orbit::new) {
            let from = orbit.elements().epoch();
            for pass in orbit.passes(&Place::new(50.0, 0.0).unwrap(), from, from + SignedDuration::from_hours(3)) {
                prop_assert!(pass.rise <= pass.peak && pass.peak <= pass.set);
            }
        }
    }
}
