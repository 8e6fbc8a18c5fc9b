use beaconscope_sky::{Place, PlaceError, compass_point};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn place(text: &str) -> Place {
    text.parse()
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn a_place_is_read_as_people_write_it() {
    for (text, north, east) in [
        ("JO62", 52.5, 13.0),
        (" jo62QM ", 52.5208, 13.375),
        ("JF96fb", -33.9375, 18.4583),
        ("FN31pr21", 41.7146, -72.7292),
        ("52.52,13.405", 52.52, 13.405),
        ("-33.92, -70.5", -33.92, -70.5),
        ("(−33.92 +18.42)", -33.92, 18.42),
        ("52,52 13,405", 52.52, 13.405),
        ("52,52; 13,405", 52.52, 13.405),
        ("52,52, 13,405", 52.52, 13.405),
        ("40.41n,3.7w", 40.41, -3.7),
        ("3.7 W 40.41 N", 40.41, -3.7),
        ("S 33 55.2 E 18 25.2", -33.92, 18.42),
        ("52°31'12\"N 13°24'18\"E", 52.52, 13.405),
        ("-0°30', 10", -0.5, 10.0),
    ] {
        let read = place(text);
        let off = (read.latitude_deg() - north).hypot(read.longitude_deg() - east);
        assert!(off < 1e-4, "{text} gave {read}");
        assert!(place(&read.to_string()).distance_km(&read) < 0.01);
    }
}

#[test]
fn what_is_no_place_is_refused() {
    for text in [
        "",
        "Berlin",
        "JO6",
        "JZ62",
        "JO62qz",
        "52.5",
        "1,2,3",
        "nan,1",
        "1e1,5",
        "-3S 4E",
        "3N 4S",
        "1 61 N 2 E",
    ] {
        assert_eq!(text.parse::<Place>(), Err(PlaceError::Unreadable), "{text}");
    }
    assert_eq!("151.2,-33.9".parse::<Place>(), Err(PlaceError::Latitude));
    assert_eq!("10,190".parse::<Place>(), Err(PlaceError::Longitude));
}

#[test]
fn locators_are_those_of_known_stations() {
    // W1AW's, and the corners of the grid.
    for (text, locator) in [
        ("41.714775,-72.727260", "FN31pr"),
        ("-90,-180", "AA00aa"),
        ("90,180", "RR99xx"),
    ] {
        assert_eq!(place(text).locator(), locator);
    }
}

#[test]
fn distance_and_bearing_follow_the_great_circle() {
    // The worked example of Williams's Aviation Formulary: 2144 nautical miles, leaving at 66°.
    let (lax, jfk) = (place("33 57 N 118 24 W"), place("40 38 N 73 47 W"));
    assert!((lax.distance_km(&jfk) / 1.8532 - 2144.0).abs() < 1.0);
    assert_eq!(lax.bearing_deg(&jfk).round(), 66.0);
    assert!(
        lax.toward(lax.bearing_deg(&jfk), lax.distance_km(&jfk))
            .distance_km(&jfk)
            < 1e-6
    );
    assert_eq!([66.0, 359.0, -90.0].map(compass_point), ["ENE", "N", "W"]);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_panics(text in "[-0-9NSEWJO,.; °'é]{0,14}") {
        if let Ok(read) = text.parse::<Place>() {
            prop_assert!(place(&read.locator()).distance_km(&read) < 6.0);
        }
    }
}
