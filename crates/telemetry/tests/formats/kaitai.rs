//! Kaitai Struct files, by the language's user guide and what SatNOGS adds to it.

use beaconscope_ax25::tnc2;
use beaconscope_telemetry::Scale;
use beaconscope_telemetry::sky::Clues;
use proptest::prelude::*;
use serde_json::{Value as Json, json};

use crate::round_trip::seeded;
use crate::*;

const BEACON: &str = include_str!("../../examples/beacon.ksy");

fn file(body: &str) -> Result<Definition, String> {
    let source = format!("meta: {{id: test, endian: be, encoding: ASCII}}\n{body}");
    Definition::parse(&source).map_err(|error| error.to_string())
}

#[track_caller]
fn tree(body: &str, hex: &str) -> Json {
    serde_json::to_value(file(body).unwrap().dissect(&bytes(hex)).unwrap()).unwrap()
}

#[track_caller]
fn failure(body: &str, hex: &str) -> String {
    file(body).unwrap().dissect(&bytes(hex)).unwrap_err()
}

fn frame(source: &str) -> Vec<u8> {
    let line = format!("{source}>CQ:<0x01><0x1e><0x78><0xfb><0x80>");
    tnc2::parse(&line).unwrap().to_bytes().unwrap()
}

#[test]
fn numbers_bits_and_text() {
    let body = "seq: [{id: a, type: s2}, {id: b, type: u4le}, {id: c, type: f4}, {id: d, type: b1}, {id: e, type: b11}, \
        {id: f, type: b3le}, {id: g, type: strz}, {id: h, size: 4, pad-right: 0x2b}, {contents: [0x21, ok]}]";
    assert_eq!(
        tree(body, "fffe 01020000 3dcccccd 8015 486900 ab2b2b2b 216f6b"),
        json!({"a": -2, "b": 513, "c": 0.1, "d": true, "e": 1, "f": 5, "g": "Hi", "h": "ab", "_unnamed8": "216f6b"})
    );
}

#[test]
fn wide_bit_fields() {
    let definition = file("seq: [{id: a, type: b68}, {id: b, type: b124}]").unwrap();
    let tree = definition.dissect(&[0xFF; 24]).unwrap();
    assert_eq!(
        serde_json::to_string(&tree).unwrap(),
        format!(
            r#"{{"a":295147905179352825855,"b":"{}0f"}}"#,
            "ff".repeat(15)
        )
    );
}

#[test]
fn a_terminator_comes_before_padding() {
    let body = "seq: [{id: a, size: 4, terminator: 0, pad-right: 0, include: true}]";
    assert_eq!(tree(body, "41000000")["a"], "4100");
}

#[test]
fn switches_repeats_enums_and_parameters() {
    let body = "
seq:
  - {id: kinds, type: u1, enum: kind, repeat: until, repeat-until: _ != kind::pair}
  - id: bodies
    repeat: expr
    repeat-expr: kinds.size
    size: 2
    type: {switch-on: 'kinds[_index]', cases: {'kind::pair': pair(_index + 10)}}
  - {id: absent, type: u1, if: not _io.eof}
types:
  pair:
    params: [{id: base, type: u1}]
    seq: [{id: parts, type: u1, repeat: eos}]
    instances:
      sum: {value: base + parts.first + parts.last + _parent.kinds.size}
      back: {value: _parent}
      first: {io: _root._io, pos: 0, type: u1}
enums: {kind: {1: pair}}";
    assert_eq!(
        tree(body, "01 07 0304 aabb"),
        json!({"kinds": ["pair", 7], "bodies": [{"parts": [3, 4], "sum": 19, "first": 1}, "aabb"]})
    );
}

#[test]
fn expressions() {
    for (expression, value) in [
        ("-7 / 2", json!(-4)),
        ("-7 % 3", json!(2)),
        ("7 / 2.0 + 1e1", json!(13.5)),
        ("1 | 2 ^ 3 & 4 << 1 + 1 == 3", json!(true)),
        ("not 1 > 2 and true ? 0x_ff : 0b1", json!(255)),
        ("(-2.9).to_i + \"1f\".to_i(16) + 12.to_s.length", json!(31)),
        (
            "\"abcd\".substring(1, 3).reverse + \"\\u00e9\"",
            json!("cbé"),
        ),
        ("[3, 1, 2].min + [300, 2].max", json!(301)),
        ("[72, 105].to_s(\"ASCII\")", json!("Hi")),
        ("f\"n={1 + 1}\"", json!("n=2")),
        ("sizeof<u4> + _sizeof", json!(4)),
    ] {
        assert_eq!(
            tree(&format!("instances: {{v: {{value: '{expression}'}}}}"), "")["v"],
            value,
            "{expression}"
        );
    }
}

#[test]
fn processes() {
    for (process, input, output) in [
        ("xor([1, 2])", "000000", "010201"),
        ("ror(1)", "9c60", "4e30"),
        ("zlib", "789cf3c8040000fb00b2", "4869"),
        ("satnogsdecoders.process.b64encode", "4869", "53476b3d"),
        ("satnogsdecoders.process.b64decode", "53476b3d", "4869"),
        (
            "satnogsdecoders.process.b85decode",
            "7a38382f",
            "000000004869",
        ),
        (
            "satnogsdecoders.process.b85encode",
            "000000004869",
            "7a38382f",
        ),
        ("satnogsdecoders.process.hexl", "ab", "6162"),
        ("satnogsdecoders.process.unhexl", "4162", "ab"),
        (
            "satnogsdecoders.process.elfin_pp",
            "2727275e2701",
            "275e2701",
        ),
        // This is the CCSDS randomiser.
        (
            "satnogsdecoders.process.scrambler(0xa9, 0xff, 7)",
            "00000000",
            "ff480ec0",
        ),
    ] {
        let body = format!("seq: [{{id: v, size-eos: true, process: '{process}'}}]");
        assert_eq!(tree(&body, input)["v"], output, "{process}");
    }
}

#[test]
fn the_packet_may_decide_the_byte_order() {
    let body = "
seq: [{id: mark, type: u1}, {id: body, type: body}]
types:
  body:
    meta: {endian: {switch-on: _parent.mark, cases: {1: le, 2: be}}}
    seq: [{id: v, type: u2}]";
    assert_eq!(tree(body, "01 0100")["body"]["v"], 1);
    assert_eq!(tree(body, "02 0100")["body"]["v"], 256);
    assert_eq!(
        failure(body, "03 0100"),
        "`v` (line 7): no case of `endian` fits"
    );
}

#[test]
fn a_packet_that_does_not_fit_says_where() {
    assert_eq!(
        failure("seq:\n- {id: a, type: u4}", "0102"),
        "`a` (line 3): it needs 4 bytes, and the data ends after 2"
    );
    assert_eq!(
        failure("seq: [{id: a, type: u1, valid: {any-of: [1, 2]}}]", "03"),
        "`a` (line 2): 3 is not a value that the file allows"
    );
}

#[test]
fn any_operand_in_any_place_is_an_error_at_worst() {
    let operands = [
        "0", "-1", "1.5", "true", "\"a\"", "[]", "[300]", "[1]", "_io", "_root", "_parent", "e::a",
        "absent",
    ];
    let forms = [
        "A + B",
        "A / B",
        "A << B",
        "A < B",
        "A and B",
        "A[B]",
        "A ? B : 0",
        "A.to_i(B)",
        "A.max.to_s + B.last",
        "f\"{A}\" + ~B",
    ];
    for (form, a) in forms.iter().flat_map(|form| operands.map(|a| (form, a))) {
        for b in operands {
            let size = form
                .replace('A', &format!("({a})"))
                .replace('B', &format!("({b})"));
            let body = format!(
                "enums: {{e: {{1: a}}}}\nseq: [{{id: absent, size: 1, if: false}}, {{id: v, size: '{size}'}}]"
            );
            let outcome = file(&body).unwrap().dissect(&[0]);
            assert!(
                outcome
                    .err()
                    .is_none_or(|error| error.starts_with("`v` (line 3): "))
            );
        }
    }
    assert_eq!(
        failure("seq: [{id: v, size: _root}]", ""),
        "`v` (line 2): a structure is of the wrong type here"
    );
}

#[test]
fn what_is_not_supported_is_named_with_its_line() {
    for (body, error) in [
        (
            "types:\n  t:\n    meta:\n      imports: [x]",
            "line 5: `imports` is not supported",
        ),
        (
            "seq:\n- id: a\n  type: other",
            "line 4: there is no type \"other\"",
        ),
        (
            "seq:\n- size: 1\n  process: my.own",
            "line 4: the process \"my.own\" is not supported",
        ),
        (
            "seq:\n- type: strz\n  encoding: SJIS",
            "line 4: the encoding \"SJIS\" is not supported",
        ),
        (
            "seq:\n- id: a\n  sise: 1",
            "line 4: the key \"sise\" is not supported here; write `size`",
        ),
        (
            "seq:\n- id: a\n  size: b + 1",
            "line 4: \"b + 1\" cannot be read: this type has no field \"b\"",
        ),
        (
            "seq:\n- id: a\n  id: b",
            "line 4: the key \"id\" is given twice",
        ),
        ("seq:\n- id: 'a", "line 3: this is not YAML"),
    ] {
        let found = file(body).unwrap_err();
        assert!(found.starts_with(error), "{found}");
    }
}

/// On the stack that the page has.
#[test]
fn depth_steps_memory_and_aliases_are_limited() {
    let check = || {
        let chain: String = (0..300)
            .map(|n| format!("v{n}: {{value: '[-v{}.to_i][0]'}}, ", n + 1))
            .collect();
        for (body, limit) in [
            ("seq: [{id: a, type: test}]", "nests too deep"),
            ("instances: {a: {pos: 0, type: test}}", "nests too deep"),
            (
                &format!("instances: {{{chain} v300: {{value: 1}}}}"),
                "nests too deep",
            ),
            ("seq: [{id: a, size: 0, repeat: eos}]", "for one packet"),
            (
                "seq: [{id: a, type: t, repeat: expr, repeat-expr: 1 << 40}]\ntypes: {t: {}}",
                "for one packet",
            ),
            (
                "seq: [{id: a, type: 't(\"x\")'}]\ntypes: {t: {params: [{id: s}], seq: [{id: b, type: t(s + s + s + s)}]}}",
                "for one packet",
            ),
        ] {
            assert!(failure(body, "00").contains(limit), "{body}");
        }
        let bomb: String = (1..12)
            .map(|n| format!("-a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9)))
            .collect();
        assert!(
            file(&format!("-a0: &a0 x\n{bomb}"))
                .unwrap_err()
                .contains("aliases")
        );
        assert!(file(&format!("-a: {}", "[".repeat(100))).is_err());
        for expression in [
            "(".repeat(9000),
            "1+".repeat(9000),
            "-".repeat(9000),
            "1?1:".repeat(9000),
            "1|2^3&4<<5+6*(".repeat(9000),
        ] {
            assert!(file(&format!("instances: {{v: {{value: '{expression}1'}}}}")).is_err());
        }
    };
    std::thread::Builder::new()
        .stack_size(1 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn field_lines_name_the_values() {
    let decoded = Definition::parse(BEACON)
        .unwrap()
        .decode_packet(&frame("N0CALL"));
    assert_eq!(
        shown(&decoded),
        "mode=nominal; battery=7800; temperature=-5; heater=yes; battery_low=no"
    );
    let field = |name| decoded.field(name).unwrap();
    assert_eq!(
        (field("battery").help(), field("battery").is_raw()),
        ("In millivolts.", true)
    );
    assert_eq!(
        (
            &field("battery").bytes,
            &field("battery_low").bytes,
            decoded.offset
        ),
        (&(17..19), &(17..19), 0)
    );
    assert!(field("heater").covers(20, 7) && !field("heater").covers(20, 6));
    assert_eq!(display(&decoded, "source"), "N0CALL");
}

#[test]
fn without_field_lines_every_value_is_shown() {
    let definition =
        file("seq: [{id: a, type: t, repeat: eos}]\ntypes: {t: {seq: [{id: b, type: u1}]}}")
            .unwrap();
    assert_eq!(
        shown(&definition.decode(&[4, 5], None)),
        "a[0].b=4; a[1].b=5"
    );
    assert!(!definition.can_encode() && definition.encode(&Values::new()).is_err());
}

#[test]
fn a_scale_and_a_satellite_are_kept_in_the_source() {
    let scale = Scale::new(0.001, 0.0, "V");
    let plain = Definition::parse(BEACON).unwrap();
    let changed = plain
        .with_scale("battery", Some(scale.clone()))
        .unwrap()
        .bound_to(43468);
    // Stored files of version 1 must keep opening, so this text never changes.
    let settings = "#beaconscope version = 1\n#beaconscope norad = [43468]\n\
        #beaconscope fields.\"battery\" = { scale = 0.001, offset = 0.0, unit = \"V\" }\n";
    assert_eq!(changed.source(), format!("{BEACON}{settings}"));
    let stored = Definition::from_bytes(changed.source().replace('\n', "\r\n").as_bytes()).unwrap();
    assert_eq!(
        (stored.norads(), stored.scale("battery")),
        (&[43468][..], Some(&scale))
    );
    assert_eq!(
        display(&stored.decode_packet(&frame("N0CALL")), "battery"),
        "7.800 V"
    );
    assert_eq!(
        stored.with_scale("battery", None).unwrap().scale("battery"),
        None
    );
    assert!(
        plain
            .with_scale("battery", Some(Scale::new(f64::NAN, 0.0, "")))
            .is_err()
    );
    assert!(plain.with_scale("other", Some(scale)).is_err());
}

#[test]
fn a_file_is_bound_to_its_satellite() {
    let called =
        |id: &str| Definition::parse(&BEACON.replace("id: demosat", &format!("id: {id}"))).unwrap();
    let readers = |definition: Definition, add: fn(&mut Library, Definition)| {
        let mut library = Library::new();
        add(&mut library, definition);
        let reads = |source| {
            !library
                .read_packet(&frame(source), Clues::default())
                .telemetry
                .is_empty()
        };
        ["TI0IRA", "RS0ISS", "N0CALL"].map(reads)
    };
    for add in [Library::add, Library::add_for_input] {
        assert_eq!(readers(called("irazu"), add), [true, false, false]);
        assert_eq!(
            readers(called("irazu").bound_to(25544), add),
            [false, true, false]
        );
    }
    // MinXSS has no callsign in the catalogue.
    assert_eq!(readers(called("minxss"), Library::add), [false; 3]);
    assert_eq!(
        readers(called("minxss"), Library::add_for_input),
        [false, false, true]
    );
    assert_eq!(readers(called("mine"), Library::add), [false, false, true]);
    assert_eq!(readers(called("mine"), Library::add_for_input), [true; 3]);
}

#[test]
fn aprs_that_a_satellite_repeats_stays_aprs() {
    let mut library = Library::new();
    library.add(Definition::parse(BEACON).unwrap().bound_to(25544));
    let reader =
        |line| only(library.decode_frame(&tnc2::parse(line).unwrap().to_bytes().unwrap())).format;
    assert_eq!(reader("N0CALL>CQ,RS0ISS*:>Hello all"), "aprs");
    assert_eq!(reader("RS0ISS>CQ:>Hello all"), "demosat");
}

#[test]
fn the_battery_voltage_a_current_and_a_temperature_lead() {
    let names = [
        "pid",
        "count",
        "obc_temp1",
        "obc_temp2",
        "bat_voltage",
        "cur_sun",
    ];
    let lines = names.map(|name| format!("  :field {name}: v\n")).concat();
    let definition = file(&format!(
        "doc: |\n{lines}seq: [{{id: v, type: u1, doc: \"\\e[2J\"}}]"
    ))
    .unwrap();
    let decoded = definition.decode(&[1], None);
    let main: Vec<_> = decoded.main().map(|field| field.name()).collect();
    assert_eq!(main, ["obc_temp1", "bat_voltage", "cur_sun"]);
    assert!(decoded.fields[0].is_framing());
    assert_eq!(decoded.fields[1].help(), "[2J");
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_damaged_file_or_packet_panics(
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[-0-9a-z_:.&*'\"\\[\\]{}()<> \n]{0,2}"), 0..3),
        tail in prop::collection::vec(any::<u8>(), 0..8),
    ) {
        let mut source = BEACON.to_owned();
        for (place, text) in edits {
            let place = place.index(source.len());
            source.replace_range(place..=place, &text);
        }
        if let Ok(definition) = Definition::parse(&source) {
            let packet = [&frame("N0CALL")[..16], &tail].concat();
            drop(definition.dissect(&packet));
            prop_assert!(definition.decode_packet(&packet).fields.iter().all(|field| field.bytes.end <= packet.len()));
        }
    }
}
