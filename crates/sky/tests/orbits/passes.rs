use beaconscope_sky::{
    Basis, Catalogue, Clues, Elements, Orbit, Orbits, Place, Satellite, calendar,
};
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;

/// What `skyfield_figures.py` wrote.
#[derive(Deserialize)]
struct Figures {
    from: Timestamp,
    to: Timestamp,
    tle: String,
    cases: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    norad: u32,
    place: Place,
    passes: Vec<(Timestamp, Timestamp, f64)>,
    look: [f64; 4],
    below: [f64; 3],
}

fn figures() -> (Figures, Orbits) {
    let figures: Figures = serde_json::from_str(include_str!("skyfield.json")).unwrap();
    let (orbits, _) = Orbits::parse(&figures.tle).unwrap();
    (figures, orbits)
}

fn apart_s(one: Timestamp, other: Timestamp) -> f64 {
    one.duration_since(other).as_secs_f64().abs()
}

fn hours(hours: i64) -> SignedDuration {
    SignedDuration::from_hours(hours)
}

#[test]
fn passes_agree_with_skyfield_north_and_south() {
    let (figures, orbits) = figures();
    let (mut count, mut worst_s, mut worst_deg) = (0, 0f64, 0f64);
    for case in &figures.cases {
        let passes =
            orbits
                .orbit(case.norad)
                .unwrap()
                .passes(&case.place, figures.from, figures.to);
        assert_eq!(
            passes.len(),
            case.passes.len(),
            "{} at {}",
            case.norad,
            case.place
        );
        for (pass, (rise, set, peak_deg)) in passes.iter().zip(&case.passes) {
            worst_s = worst_s
                .max(apart_s(pass.rise, *rise))
                .max(apart_s(pass.set, *set));
            worst_deg = worst_deg.max((pass.peak_elevation_deg - peak_deg).abs());
            count += 1;
        }
    }
    println!("{count} passes: at worst {worst_s:.2} s and {worst_deg:.3}°");
    assert!(count > 150 && worst_s < 1.0 && worst_deg < 0.05);
}

#[test]
fn angles_range_rate_and_sub_point_agree_with_skyfield() {
    let (figures, orbits) = figures();
    for case in &figures.cases {
        let orbit = orbits.orbit(case.norad).unwrap();
        let look = orbit.look(&case.place, figures.from).unwrap();
        let below = orbit.sub_point(figures.from).unwrap();
        let [azimuth, elevation, range, rate] = case.look;
        for (ours, theirs, tolerance) in [
            (look.azimuth_deg, azimuth, 0.01),
            (look.elevation_deg, elevation, 0.01),
            (look.range_km, range, 0.1),
            (look.doppler_hz(437e6), -rate * 437e6 / 299_792.458, 1.0),
            (below.place.latitude_deg(), case.below[0], 0.001),
            (below.place.longitude_deg(), case.below[1], 0.001),
            (below.height_km, case.below[2], 0.01),
        ] {
            assert!(
                (ours - theirs).abs() < tolerance,
                "{}: {ours} is not {theirs}",
                case.norad
            );
        }
    }
}

#[test]
fn a_pass_under_way_is_given_whole() {
    let (figures, orbits) = figures();
    let (orbit, place) = (orbits.orbit(25544).unwrap(), figures.cases[0].place);
    let whole = orbit.passes(&place, figures.from, figures.to)[1];
    let late = whole.set - SignedDuration::from_secs(5);
    let [found] = orbit.passes(&place, late, late)[..] else {
        panic!("one pass is under way")
    };
    assert!(
        apart_s(found.rise, whole.rise) < 0.1
            && apart_s(found.peak, whole.peak) < 0.1
            && found.rises
    );
}

#[test]
fn a_pass_of_seconds_is_not_stepped_over() {
    let (figures, orbits) = figures();
    let orbit = orbits.orbit(25544).unwrap();
    let mut shortest_s = f64::MAX;
    // Ever further north, until the orbit no longer clears the horizon.
    for step in 0..40 {
        let place = Place::new(70.6 + 0.03 * f64::from(step), 13.0).unwrap();
        let from = figures.from + hours(9);
        let seconds_up = orbit
            .looks(&place, from, 1.0)
            .take(3 * 3600)
            .filter(|look| look.elevation_deg > 0.0)
            .count();
        let passes = orbit.passes(&place, from, from + hours(3));
        let found_s: f64 = passes.iter().map(|pass| pass.duration_s()).sum();
        assert!(
            (found_s - seconds_up as f64).abs() < 2.0,
            "{place}: {found_s} s of {seconds_up}"
        );
        shortest_s = passes
            .iter()
            .map(|pass| pass.duration_s())
            .fold(shortest_s, f64::min);
    }
    assert!(shortest_s < 40.0, "{shortest_s}");
}

#[test]
fn a_geostationary_satellite_is_always_up_or_never() {
    let text = "NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR
                43700,2025-03-01T00:00:00,1.00272,0.0001,0.02,100,0,85,0";
    let orbit = Orbits::parse(text).unwrap().0.orbit(43700).unwrap();
    let (from, to) = (
        orbit.elements().epoch(),
        orbit.elements().epoch() + hours(48),
    );
    let below = orbit.sub_point(from).unwrap();
    let [pass] = orbit.passes(&below.place.toward(0.0, 5000.0), from, to)[..] else {
        panic!("it stays up")
    };
    assert_eq!(
        (pass.rise, pass.set, pass.rises, pass.sets),
        (from, to, false, false)
    );
    assert_eq!(
        orbit.passes(&below.place.toward(90.0, 12_000.0), from, to),
        []
    );
    for edge in below.footprint(8) {
        assert!(orbit.look(&edge, from).unwrap().elevation_deg.abs() < 0.3);
    }
}

#[test]
fn a_fallen_satellite_stays_down() {
    let (figures, orbits) = figures();
    let orbit = orbits.orbit(100_123).unwrap();
    let flies = (0..3000).map(|day| orbit.sub_point(figures.from + hours(24 * day)).is_some());
    let days: Vec<_> = flies.collect();
    assert!(days[0] && !days[200] && days.is_sorted_by(|earlier, later| earlier >= later));
    let late = figures.from + hours(24 * 200);
    assert_eq!(
        orbit.passes(&figures.cases[0].place, late, late + hours(48)),
        []
    );
}

#[test]
fn an_invented_orbit_passes_over_its_place() {
    let (place, time) = (
        Place::new(-34.9, -56.2).unwrap(),
        "2026-01-01T00:00Z".parse().unwrap(),
    );
    let orbit = Orbit::new(&Elements::invented("Test", 99_999, &place, time, 500.0)).unwrap();
    assert!(orbit.passes(&place, time, time)[0].peak_elevation_deg > 88.0);
    let track = orbit.ground_track(time, time + SignedDuration::from_mins(2), 4);
    assert!(track.len() == 5 && track[0].distance_km(&place) < 40.0);
    assert!(track.is_sorted_by(|a, b| a.latitude_deg() < b.latitude_deg()));
}

#[test]
fn a_calendar_escapes_and_folds_its_text() {
    let (figures, orbits) = figures();
    let place = figures.cases[0].place;
    let pass = orbits
        .orbit(25544)
        .unwrap()
        .passes(&place, figures.from, figures.to)[1];
    let satellite = Satellite::new(format!("A;B,\r\nEND:VEVENT{}", "é".repeat(50)), 25544);
    let file = calendar(&[(&satellite, &pass)], &place, figures.from);
    assert!(
        file.split("\r\n")
            .all(|line| line.len() <= 75 && !line.contains(['\r', '\n']))
    );
    assert_eq!(file.matches("\nEND:VEVENT").count(), 1);
    let unfolded = file.replace("\r\n ", "");
    for part in [
        "DTSTART:20250302T080621Z\r\n",
        r"SUMMARY:A\;B\,\nEND",
        "é pass\\, 29° high\r\n",
        "LOCATION:JO62qm",
    ] {
        assert!(unfolded.contains(part), "{part} in {file}");
    }
}

#[test]
fn the_one_candidate_overhead_names_a_packet() {
    let sender =
        Catalogue::builtin().identify(&[7; 40], Clues::new("fsk9600/ax100".parse().ok(), None));
    let [first, second] = [0, 1].map(|place| sender.candidates()[place].norad);
    let named = sender.clone().among(|norad| norad == second);
    assert_eq!(
        (named.satellite().unwrap().norad, named.basis()),
        (second, Some(Basis::Overhead))
    );
    assert_eq!(
        sender
            .clone()
            .among(|norad| norad == first || norad == second)
            .candidates()
            .len(),
        2
    );
    assert_eq!(sender.clone().among(|_| false), sender);
}
