use beaconscope_telemetry::{Definition, builtin, builtins};
use beaconscope_workbench::design::Column::{
    Example, Highest, Lowest, Name, Offset, Scale, Size, States, Unit,
};
use beaconscope_workbench::design::{
    Body, Cell, Checksum, Design, FieldType, Sample, Table, TableField,
};
use beaconscope_workbench::{Edit, Format, History, Incoming, with_free_id};
use proptest::prelude::*;

use crate::{Editor, seeded};

fn table(fields: Vec<TableField>) -> Table {
    Table {
        name: "Test Sat".into(),
        callsign: "n0call-7".into(),
        prefix: "TS".into(),
        fields,
        ..Table::default()
    }
}

fn design(table: Table) -> Design {
    Design::default().with_body(Body::Table(table))
}

fn payload(table: Table) -> String {
    let design = design(table);
    assert_eq!(design.review().problems, Default::default());
    hex::encode(Editor::new().edit(Edit::OpenDesign(design)).payload())
}

fn every_type() -> Table {
    let field = TableField::new;
    table(vec![
        field(
            FieldType::U16,
            &[
                (Name, "Bus \"A\" voltage"),
                (Unit, "V"),
                (Scale, "1/1000"),
                (Example, "7.8"),
            ],
        ),
        field(
            FieldType::I8,
            &[
                (Name, "Température"),
                (Scale, "0.5"),
                (Offset, "20"),
                (Lowest, "-40"),
                (Example, "−1"),
            ],
        ),
        field(FieldType::Flag, &[(Name, "Heater"), (Example, "yes")]),
        field(
            FieldType::Bits,
            &[
                (Name, "Mode"),
                (Size, "2"),
                (States, "Safe, Idle, 3=Active"),
                (Example, "Active"),
            ],
        ),
        field(FieldType::Padding, &[(Size, "1")]),
        field(
            FieldType::Text,
            &[(Name, "3rd"), (Size, "3"), (Example, "ok")],
        ),
        field(FieldType::F32, &[(Name, "raw"), (Example, "1.5")]),
        field(
            FieldType::Time,
            &[(Name, "時間"), (Example, "2001-09-09T01:46:40Z")],
        ),
        field(FieldType::Bool, &[(Name, "Sunlit"), (Example, "no")]),
    ])
}

#[test]
fn the_table_lays_out_every_type_in_both_byte_orders() {
    let little = [
        "5453", "781e", "d6", "07", "00", "6f6b20", "0000c03f", "00ca9a3b", "00",
    ];
    assert_eq!(payload(every_type()), little.concat());
    let big = [
        "5453", "1e78", "d6", "e0", "00", "6f6b20", "3fc00000", "3b9aca00", "00",
    ];
    assert_eq!(
        payload(Table {
            big_endian: true,
            ..every_type()
        }),
        big.concat()
    );
}

#[test]
fn checksums_give_their_catalogued_check_values() {
    let digits = TableField::new(
        FieldType::Text,
        &[(Name, "Digits"), (Size, "7"), (Example, "3456789")],
    );
    for (checksum, check) in [
        (Checksum::Sum8, "dd"),
        (Checksum::Crc16, "29b1"),
        (Checksum::Crc32, "cbf43926"),
    ] {
        let table = Table {
            prefix: "12".into(),
            big_endian: true,
            checksum,
            ..table(vec![digits.clone()])
        };
        assert_eq!(payload(table), hex::encode("123456789") + check);
    }
}

#[test]
fn a_format_is_known_by_a_binary_prefix_or_by_its_callsign() {
    for (prefix, payload) in [("<0x1a><0xcf>", &[0x1A, 0xCF, 9][..]), ("", &[9])] {
        let count = TableField::new(FieldType::U8, &[(Name, "Count"), (Example, "9")]);
        let mut editor = Editor::new();
        editor.edit(Edit::OpenDesign(design(Table {
            prefix: prefix.into(),
            ..table(vec![count])
        })));
        assert_eq!(editor.payload(), payload);
        editor.library.add(editor.preview().format.unwrap());
        let decoded = editor.library.decode_frame(&editor.packet().frame);
        assert_eq!(decoded[0].field("count").unwrap().display(), "9");
        assert!(editor.built().line().starts_with("N0CALL-7>CQ:"));
    }
}

#[test]
fn a_mistake_is_shown_in_its_cell() {
    for (column, text, reason) in [
        (Name, " ", "name"),
        (Name, "Bus \"A\" voltage", "Another field"),
        (Scale, "0,5", "decimal point"),
        (Scale, "0", "not be 0"),
        (Scale, "1/0", "number"),
        (Offset, "abc", "number"),
        (Highest, "-50", "lowest"),
        (States, "0=Off, 0=On", "twice"),
        (States, "Off=0", "such as"),
        (Example, "900", "900"),
    ] {
        let mut table = every_type();
        table.fields[1].set(column, text.into());
        let review = design(table).review();
        let message = review
            .problems
            .at(&Cell::Field(1, column))
            .unwrap_or_default();
        assert!(
            message.contains(reason)
                && !message.contains(['`', '['])
                && review.definition.is_none(),
            "{text}: {:?}",
            review.problems
        );
    }
    assert!(
        design(table(Vec::new()))
            .review()
            .problems
            .at(&Cell::Table)
            .is_some()
    );
}

#[test]
fn a_mistake_in_toml_has_its_line() {
    let source = Design::default()
        .review()
        .source
        .replace("\"i8\"", "\"i8x\"");
    let line = source
        .lines()
        .position(|line| line.contains("i8x"))
        .unwrap()
        + 1;
    assert_eq!(
        Design::of_source(&source).review().mistake().unwrap().0,
        line
    );
}

#[test]
fn toml_returns_to_the_table_only_when_nothing_is_lost() {
    let source = design(every_type()).review().source;
    assert!(matches!(Design::of_source(&source).body, Body::Table(_)));
    let commented = Design::of_source(&format!("# mine\n{source}"));
    assert!(matches!(commented.body, Body::Toml(_)));
    assert_eq!(commented.as_table().unwrap().review().source, source);
    assert!(
        Design::of_source(&format!("{source}help = \"Lit\"\n"))
            .as_table()
            .is_err()
    );
}

#[test]
fn a_sample_is_read_bare_or_as_a_whole_frame() {
    let definition = Design::default().review().definition.unwrap();
    for (typed, is_text, had_header) in [
        ("", false, false),
        ("4D 59 53 41 54 78 1E 15", false, false),
        (
            "86a240404040e09c60868298986103f04d59534154781e15",
            false,
            true,
        ),
        ("MYSATx<0x1e><0x15>\n", true, false),
        ("N0CALL>CQ:MYSATx<0x1e><0x15>", true, true),
    ] {
        let reading = Sample {
            typed: typed.into(),
            is_text,
            ..Sample::default()
        }
        .read(&definition)
        .unwrap();
        assert_eq!(
            reading.decoded.field("battery").unwrap().number(),
            Some(7.8),
            "{typed}"
        );
        assert_eq!(
            (reading.had_header, reading.unrecognised),
            (had_header, None)
        );
    }
    let stranger = Sample {
        typed: "OTHER123".into(),
        is_text: true,
        ..Sample::default()
    }
    .read(&definition)
    .unwrap();
    assert!(stranger.unrecognised.is_some());
}

#[test]
fn saving_keeps_the_values_and_discarding_returns_to_an_example() {
    let mut editor = Editor::new();
    let frame = editor
        .edit(Edit::OpenDesign(Design::default()))
        .set("battery", "6")
        .packet()
        .frame;
    editor.library.add(editor.preview().format.unwrap());
    assert_eq!(
        editor.edit(Edit::Saved("mysat".into())).packet().frame,
        frame
    );
    assert_eq!(
        (&editor.draft.packet.form.format, &editor.draft.design),
        (&Format::Library("mysat".into()), &None)
    );
    editor
        .edit(Edit::OpenDesign(Design::default()))
        .edit(Edit::DiscardDesign);
    assert_eq!(editor.draft, Editor::new().draft);
}

#[test]
fn undo_brings_back_a_design_that_another_displaced() {
    let Editor { draft, library } = Editor::new();
    let mut history = History::new(draft);
    let mut mine = Design::default();
    history.apply(Edit::OpenDesign(mine.clone()), &library);
    mine.sample.typed = "4d".into();
    history.apply(Edit::Design(mine.clone()), &library);
    history.apply(Edit::OpenDesign(Design::default()), &library);
    history.undo();
    assert_eq!(history.draft().design, Some(mine));
}

#[test]
fn a_copy_gets_a_free_id_and_keeps_the_rest() {
    let mut library = Editor::new().library;
    for format in builtins() {
        let copy = Definition::parse(&with_free_id(format, &library)).unwrap();
        assert_eq!(copy.id(), format!("{}-2", format.id()));
        assert_eq!(
            copy.source().lines().count(),
            format.source().lines().count()
        );
        library.add(copy);
    }
    assert!(with_free_id(builtin("genesat-1").unwrap(), &library).contains("id = \"genesat-1-3\""));
}

#[test]
fn two_files_with_one_id_do_not_both_slip_in() {
    let source = Design::default().review().source;
    let [one, other] = [source.clone(), source.replace("0.001", "0.002")]
        .map(|it| Definition::parse(&it).unwrap());
    let incoming = Incoming::sort(
        vec![one.clone(), one.clone(), other.clone()],
        &Editor::new().library,
    );
    assert_eq!(
        (incoming.free, incoming.clashing),
        (vec![one.clone(), one], vec![other])
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_cell_gives_a_format_that_builds_or_a_reason(
        row in 0..9usize,
        column in prop::sample::select(vec![Name, Size, Unit, Scale, Offset, Example, Lowest, Highest, States]),
        text in "(\\PC|\n|\x7f|\x01|\"|'|\\\\){0,8}|-?[0-9]{1,3}",
    ) {
        let mut table = every_type();
        let text_has_tick = text.contains('`');
        table.fields[row].set(column, text);
        let design = design(table);
        let review = design.review();
        prop_assert_eq!(review.definition.is_some(), review.problems.is_empty());
        prop_assert!(review.problems.iter().all(|(_, message)| !message.contains("TOML") && (text_has_tick || !message.contains('`'))), "{:?}", review.problems);
        if review.definition.is_some() {
            prop_assert_eq!(Editor::new().edit(Edit::OpenDesign(design)).preview().problems, Default::default());
        }
    }
}

#[test]
fn a_last_field_with_no_size_takes_the_rest() {
    let count = TableField::new(FieldType::U8, &[(Name, "Count")]);
    let rest = TableField::new(FieldType::Padding, &[]);
    let definition = design(table(vec![count.clone(), rest.clone()]))
        .review()
        .definition
        .unwrap();
    for payload in [&b"TS\x07"[..], b"TS\x07 and much more"] {
        let decoded = definition.decode(payload, None);
        assert_eq!(decoded.field("count").unwrap().number(), Some(7.0));
    }
    let problems = design(table(vec![rest, count])).review().problems;
    assert!(
        problems
            .at(&Cell::Field(0, Size))
            .unwrap()
            .contains("last field")
    );
}

#[test]
fn typed_values_outlast_changes_to_their_format() {
    let with = |column, text: &str| {
        let Body::Table(mut table) = Design::default().body else {
            panic!("the example is a table")
        };
        table.fields[1].set(column, text.into());
        design(table)
    };
    let mut editor = Editor::new();
    editor
        .edit(Edit::OpenDesign(Design::default()))
        .set("battery", "6");
    editor.edit(Edit::Format(Format::Design));
    for changed in [with(Scale, "x"), with(Example, "30")] {
        editor.edit(Edit::Design(changed));
    }
    assert_eq!(
        [
            editor.row("battery").text(),
            editor.row("temperature").text()
        ],
        ["6", "30"]
    );

    editor.library.add(editor.preview().format.unwrap());
    editor
        .edit(Edit::Saved("mysat".into()))
        .set("temperature", "5");
    let reopened = Design {
        replaces: Some("mysat".into()),
        ..Design::default()
    };
    editor
        .edit(Edit::OpenDesign(reopened))
        .edit(Edit::Design(with(Name, "Heat")));
    assert_eq!(
        [editor.row("battery").text(), editor.row("heat").text()],
        ["6", "21"]
    );
    assert_eq!(editor.payload(), b"MYSAT\x70\x17\x15");
}

#[test]
fn a_fraction_reopens_as_it_was_typed() {
    let volts = TableField::new(FieldType::U16, &[(Name, "Volts"), (Scale, "3.3 / 1023")]);
    let source = design(table(vec![volts])).review().source;
    let scale = |source: &str| match Design::of_source(source).as_table().unwrap().body {
        Body::Table(table) => table.fields[0].get(Scale).to_owned(),
        Body::Toml(_) => panic!("not a table"),
    };
    assert!(matches!(Design::of_source(&source).body, Body::Table(_)));
    assert_eq!(scale(&source), "3.3/1023");
    assert_eq!(
        scale(&source.replace("# 3.3/1023", "# 5/1023")),
        (3.3 / 1023.0).to_string()
    );
}
