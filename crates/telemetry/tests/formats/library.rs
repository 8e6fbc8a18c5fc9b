use beaconscope_telemetry::Header;

use crate::*;

fn library_with(body: &str) -> Library {
    let mut library = Library::new();
    library.add(define(body));
    library
}

const TWO_BYTES: &str = "fields = [{name='a', type='u8'}, {name='b', type='u8'}]";

#[test]
fn a_callsign_recognises_any_length_but_a_bare_payload_must_fit() {
    let library = library_with(&format!("match = {{source='n0call'}}\n{TWO_BYTES}"));
    let from =
        |source, payload: &[u8]| library.decode_payload(payload, Some(&Header::new(source, "CQ")));
    assert_eq!(shown(&only(from("N0CALL-7", &[1, 2]))), "a=1; b=2");
    assert_eq!(
        shown(&only(from("N0CALL", &[1]))),
        "wrong length: expected 2 bytes, got 1"
    );
    assert!(from("N1CALL", &[1, 2]).is_empty());
    assert_eq!(
        shown(&only(library.decode_payload(&[1, 2], None))),
        "a=1; b=2"
    );
    assert!(library.decode_payload(&[1], None).is_empty());
}

#[test]
fn a_format_says_why_it_does_not_recognise_a_payload() {
    let reason = |test: &str, payload: &[u8]| {
        define(&format!("match = {{{test}}}\n{TWO_BYTES}"))
            .recognise(payload, Some(&Header::new("N0CALL", "CQ")))
            .err()
    };
    assert_eq!(
        reason("source='N0CALL-1'", b"ab").unwrap(),
        "the source is \"N0CALL\", not N0CALL-1"
    );
    assert_eq!(
        reason("sync='62'", b"ab").unwrap(),
        "the payload does not begin with the sync word 62"
    );
    assert_eq!(reason("sync='62', at=1", b"ab"), None);
    assert_eq!(
        reason("length=[3, '5..7']", b"ab").unwrap(),
        "the payload has 2 bytes, not 3 or 5 to 7"
    );
    assert_eq!(
        reason("when='a == b'", b"ab").unwrap(),
        "the `when` of its [match] does not hold"
    );
    assert_eq!(reason("when='a == b'", b"aa"), None);
    assert_eq!(reason("pattern='@#'", b"a1"), None);
}

#[test]
fn a_users_format_can_stand_in_for_a_built_in_one() {
    let mut library = Library::new();
    let source = format("genesat-1")
        .source()
        .replace("scale = 0.4791", "scale = 1");
    library.add(Definition::parse(&source).unwrap());
    let payload = encode("genesat-1", &format("genesat-1").example());
    let current =
        |library: &Library| display(&only(library.decode_payload(&payload, None)), "payload_i");
    assert_eq!(current(&library), "36.61 mA");
    library.remove("genesat-1");
    assert_eq!(current(&library), "17.86 mA");
}

/// Stored definitions of version 1 must keep opening, so this text never changes.
const VERSION_1: &str = "version = 1\nid = \"v1\"\nbyte_order = \"big\"\n\n[match]\nprefix = \"V\"\n\n[[field]]\n\
    constant = \"V\"\n\n[[field]]\nname = \"t\"\ntype = \"i16\"\nscale = 0.1\nunit = \"°C\"\n";

#[test]
fn a_definition_loads_however_it_was_saved() {
    let windows = VERSION_1.replace('\n', "\r\n");
    let utf_16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{windows}");
    let files = [
        VERSION_1.into(),
        format!("```toml\n{VERSION_1}```\n").into_bytes(),
        marked.clone().into_bytes(),
        VERSION_1.replace('\n', "\r").into_bytes(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(&windows, u16::to_le_bytes),
        utf_16(&windows, u16::to_be_bytes),
    ];
    for file in files {
        assert_eq!(
            shown(
                &Definition::from_bytes(&file)
                    .unwrap()
                    .decode(b"V\xff\x85", None)
            ),
            "t=-12.3 °C"
        );
    }
    let latin_1: Vec<_> = VERSION_1.chars().map(|c| c as u8).collect();
    let error = Definition::from_bytes(&latin_1).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 15: the byte 0xB0 is not UTF-8; save the file as UTF-8"
    );
}

fn named(id: &str, body: &str) -> Definition {
    Definition::parse(&format!("version = 1\nid = '{id}'\n{body}")).unwrap()
}

#[test]
fn the_most_specific_format_gives_the_only_reading() {
    let mut library = Library::new();
    for (id, test) in [
        ("long", "prefix = 'ab'"),
        ("old", "prefix = 'a'"),
        ("new", "prefix = 'a'"),
        ("mine", "source = 'N0CALL'"),
        ("any", ""),
    ] {
        library.add(named(id, &format!("match = {{{test}}}\n{TWO_BYTES}")));
    }
    let reader = |source, payload: &[u8]| {
        only(library.decode_payload(payload, Some(&Header::new(source, "CQ")))).format
    };
    assert_eq!(reader("N1CALL", b"ab"), "long");
    assert_eq!(reader("N1CALL", b"ac"), "new");
    assert_eq!(reader("N0CALL", b"ab"), "mine");
    assert_eq!(reader("N1CALL", b"zz"), "any");
}

#[test]
fn a_copy_of_a_built_in_format_takes_its_frames_and_says_so() {
    for original in beaconscope_telemetry::builtins() {
        let id = format!("id = \"{}\"", original.id());
        let copy = Definition::parse(&original.source().replacen(&id, "id = 'copy'", 1)).unwrap();
        let overlaps = Library::new().overlaps(&copy);
        let found: Vec<_> = overlaps
            .iter()
            .map(|overlap| (overlap.id.as_str(), overlap.wins))
            .collect();
        assert_eq!(found, [(original.id(), false)]);
        assert_eq!(Library::new().overlaps(original), []);
    }
}

#[test]
fn saving_warns_of_a_more_specific_format() {
    let text = |prefix| {
        format!(
            "match = {{prefix = '{prefix}'}}\nfields = [{{constant = '{prefix}'}}, {{name='t', type='text'}}]"
        )
    };
    let mut library = Library::new();
    library.add(named("long", &text("abc")));
    let overlaps = library.overlaps(&named("short", &text("a")));
    assert!(
        overlaps[0]
            .to_string()
            .starts_with("\"long\" reads some of the same frames, and is more specific")
    );
    assert_eq!(library.overlaps(&named("other", &text("b"))), []);
}

#[test]
fn a_format_with_a_norad_number_reads_only_that_satellite() {
    let library = library_with(&format!("norad = 25544\n{TWO_BYTES}"));
    let from = |source| library.decode_payload(b"ab", Some(&Header::new(source, "CQ")));
    assert_eq!(only(from("RS0ISS-4")).satellite, "ISS");
    assert_eq!(from("TI0IRA"), []);
    assert_eq!(from("N0CALL"), []);
}

#[test]
fn a_bound_formats_own_match_names_the_satellite() {
    let library = library_with(&format!(
        "norad = 25544\nmatch = {{prefix = 'a'}}\n{TWO_BYTES}"
    ));
    let reading = library.read_payload(b"ab", Default::default());
    assert_eq!(reading.sender.satellite().unwrap().name, "ISS");
    assert_eq!(
        library.decode_payload(b"ab", Some(&Header::new("TI0IRA", "CQ"))),
        []
    );
}
