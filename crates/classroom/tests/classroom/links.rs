use beaconscope_classroom::link;

use super::*;

fn read(query: &str) -> Result<Opening, String> {
    let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
    link::read(
        &pairs
            .map(|(key, value)| (key.into(), value.into()))
            .collect::<Vec<_>>(),
    )
}

#[test]
fn a_link_of_version_1_opens_and_is_written_the_same() {
    let query = format!(
        "frame={KITE_HEX}&mode=fsk9600&at=air.20&v=1&tones=9.67&bits=100&stuffing=off&snr=-2"
    );
    let session = open(read(&query).unwrap());
    let damage = session.trace().damage();
    assert_eq!(session.trace().subject().mode(), Mode::Fsk9600);
    assert_eq!(session.selected(), Spot::new(Layer::Air, 19));
    assert_eq!((&damage.tones, &damage.bits), (&vec![8, 66], &vec![99]));
    assert_eq!((damage.stuffing_off, damage.snr_db), (true, Some(-2)));
    let pairs: Vec<String> = link::of_session(&session)
        .iter()
        .map(|(k, v)| format!("{k}={v}"))
        .collect();
    assert_eq!(pairs.join("&"), query);
}

#[test]
fn a_link_may_leave_things_out_and_be_typed_loosely() {
    for query in [
        String::new(),
        "at=bytes.999&mode=".into(),
        format!("frame= 8A 82{}&mode=AFSK1200", &KITE_HEX[4..]),
    ] {
        let session = open(read(&query).unwrap());
        assert_eq!(hex::encode(session.trace().subject().frame()), KITE_HEX);
        assert_eq!(session.selected(), Spot::new(Layer::Bytes, 7));
    }
}

#[test]
fn the_manuals_links_fail_as_it_says() {
    use beaconscope_classroom::Outcome::*;
    let manual = include_str!("../../../../docs/teaching.md");
    let queries = manual
        .split('`')
        .filter_map(|code| code.strip_prefix("#/explore?"));
    let outcomes: Vec<_> = queries
        .map(|query| open(read(query).unwrap()).trace().outcome())
        .collect();
    assert_eq!(
        outcomes,
        [
            BadFcs,
            NotWholeBytes,
            NotWholeBytes,
            Aborted,
            BadFcs,
            Undetected
        ]
    );
}

#[test]
fn a_bad_link_names_its_fault() {
    for (query, fault) in [
        ("v=2", "newer Beaconscope"),
        ("frame=8a8", "odd number"),
        ("frame=hello", "holds 'h'"),
        ("frame=8a82", "this one has 2"),
        ("mode=cw", "Morse does not carry"),
        ("mode=psk", "is not a link"),
        ("tones=218", "“tones” cannot be “218”"),
        ("bits=0", "“bits”"),
        ("snr=99", "“snr”"),
        ("at=sky.1", "“at”"),
    ] {
        assert_has(&read(query).unwrap_err(), fault);
    }
}
