use beaconscope_sim::Overflight;
use beaconscope_station::modem::{Mode, Settings};
use beaconscope_station::{Event, IqDecoder};

#[test]
fn an_overflight_is_heard_shifted_and_is_lost_at_the_horizon() {
    let (place, start) = (
        "JF96".parse().unwrap(),
        "2026-03-01T12:00:00Z".parse().unwrap(),
    );
    let flight = Overflight::new(&place, start, 1).unwrap();
    assert!(flight.pass().rise.duration_since(start).as_secs().abs() < 20);
    assert!((50.0..70.0).contains(&flight.pass().peak_elevation_deg));

    let settings = Settings::new(&[Mode::Afsk1200], true);
    let mut decoder =
        IqDecoder::new(Overflight::RATE_HZ, Some(Overflight::CENTRE_HZ), &settings).unwrap();
    let events = flight.take(1800).flat_map(|samples| decoder.push(&samples));
    let heard: Vec<_> = events
        .filter_map(|event| match event {
            Event::Record(record) => Some((
                record.offset_s?,
                record.frequency_hz? - Overflight::FREQUENCY_HZ,
            )),
            _ => None,
        })
        .collect();
    assert!(
        (18..32).contains(&heard.len()),
        "of 36 beacons: {heard:.0?}"
    );
    assert!(
        heard
            .iter()
            .all(|(_, shift_hz)| (9000.0..11_000.0).contains(shift_hz)),
        "{heard:.0?}"
    );
}
