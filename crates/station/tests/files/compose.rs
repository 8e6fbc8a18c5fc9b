use beaconscope_station::Record;
use beaconscope_station::compose::{self, Message, Options};
use beaconscope_station::export::{self, Format};
use beaconscope_station::telemetry::{Definition, Library};

use crate::support::*;

const MYSAT: &str = r#"
version = 1
id = "mysat"
byte_order = "big"
match = { prefix = "MY" }
transmit = { source = "MYSAT", destination = "CQ" }
fields = [
    { constant = "MY" },
    { name = "battery", label = "Battery voltage", type = "u16", scale = 0.001, unit = "V" },
    { name = "run_mode", type = "u8", enum = { 0 = "SAFE", 1 = "ACTIVE" } },
]
"#;
/// 7.8 V is 7800 counts.
const BEACON: &str = "MYSAT>CQ:MY<0x1e><0x78><0x01>";

fn library() -> Library {
    let mut library = Library::new();
    library.add(Definition::parse(MYSAT).unwrap());
    library
}

fn compose(input: impl AsRef<[u8]>, format: Option<&str>) -> Result<Vec<Message>, String> {
    let library = library();
    let mut options = Options::default();
    options.format = format.map(|id| library.get(id).unwrap().clone());
    let composed = compose::messages(input.as_ref(), &library, &options);
    composed
        .map(|composed| composed.messages)
        .map_err(|problems| problems.join("\n"))
}

fn sends(line: &str) -> Result<Vec<Message>, String> {
    Ok(vec![Message::Frame(frame(line))])
}

fn exported(frame: Vec<u8>) -> String {
    let records = [Record::frame(frame)];
    String::from_utf8(
        export::to_bytes(&records, Format::Json, Default::default(), &library()).bytes,
    )
    .unwrap()
}

#[test]
fn values_are_read_however_they_were_saved() {
    let inputs = [
        "battery,run_mode\n7.8,ACTIVE\n",
        "\u{feff}Test values\r\n\r\n\"Run Mode\", \"Battery (V)\",Notes\r\n1, 7.8,\"two\r\nlines\"\r\n,,\r\n",
        "sep=;\nbattery;run_mode;\n7,8;active;\n",
        "Battery voltage\trun_mode\nV\t\n7.8\t1",
        r#"{"battery": 7.8, "run_mode": "ACTIVE"}"#,
        "// values\n[\n {\"Battery\": \"7.8\", \"run_mode\": 1},\n]",
        r#"{"format": "mysat", "fields": {"battery": {"raw": 7800}, "run_mode": {"value": "ACTIVE"}}}"#,
    ];
    for input in inputs {
        assert_eq!(compose(input, Some("mysat")), sends(BEACON), "{input}");
    }
    let with_header = "source,path,battery,run_mode\nN0CALL-1,\"A*,B\",7.8,1";
    assert_eq!(
        compose(with_header, Some("mysat")),
        sends("N0CALL-1>CQ,A*,B:MY<0x1e><0x78><0x01>")
    );
}

#[test]
fn a_bad_value_is_refused_with_its_line() {
    let cases: [(&[u8], &str); 9] = [
        (
            b"battery;run_mode\n7,8;1\n1.000;1\n",
            "line 3: battery: the point",
        ),
        (b"battery,run_mode\n7.8,1\n99,1\n", "line 3: battery"),
        (b"battery,run_mode\n7,8,1\n", "line 2: the row has 3 cells"),
        (b"battery (mV),run_mode\n7.8,1\n", "line 2: battery"),
        (b"battery,battery,run_mode\n7,8,1\n", "two columns"),
        (b"volts,state\n7.8,1\n", "such as battery, run_mode"),
        (b"battery,run_mode\n", "nothing to send"),
        (
            b"battery,run_mode\n7.8,\xe9\n",
            "line 2: the text is not UTF-8",
        ),
        (
            b"{\"battery\": 7.8, \"run_mode\": 1}\n{\"battery\": 7.8\n\"run_mode\": 1}",
            "line 3: the JSON",
        ),
    ];
    for (input, words) in cases {
        assert_says(&compose(input, Some("mysat")).unwrap_err(), words);
    }
    assert_says(
        &compose(r#"{"battery": 7.8}"#, None).unwrap_err(),
        "name their format",
    );
    assert_says(
        &compose("N0CALL>CQ:hello\nN0CALL-16>CQ:x", None).unwrap_err(),
        "line 2: ",
    );
}

#[test]
fn our_json_comes_back_as_the_same_bytes() {
    let mut odd = frame(BEACON);
    odd[13] |= 0x80;
    let others = [
        format!("KE7EGC>UNDEF,TELEM*:{GENESAT}"),
        "N0CALL>APRS:!4903.50N/07201.75W-<0x0d>".into(),
    ];
    for bytes in others
        .iter()
        .map(|line| frame(line))
        .chain([odd, vec![0xff; 20]])
    {
        for format in [None, Some("mysat")] {
            assert_eq!(
                compose(exported(bytes.clone()), format),
                Ok(vec![Message::Frame(bytes.clone())])
            );
        }
    }
}

#[test]
fn an_edit_in_our_json_is_what_gets_sent() {
    let original = exported(frame(BEACON));
    let edited = |from, to| compose(original.replace(from, to), None);
    assert_eq!(
        edited("\"value\":7.8", "\"value\":4.096"),
        sends("MYSAT>CQ:MY<0x10><0x00><0x01>")
    );
    assert_eq!(
        edited("\"MYSAT\"", "\"OTHER-2\""),
        sends("OTHER-2>CQ:MY<0x1e><0x78><0x01>")
    );
    assert_eq!(
        edited("\"text\":\"MY", "\"text\":\"NO"),
        sends("MYSAT>CQ:NO<0x1e><0x78><0x01>")
    );
    let only_values =
        r#"{"telemetry": [{"format": "mysat", "fields": {"battery": 7.8, "run_mode": 1}}]}"#;
    assert_eq!(compose(only_values, None), sends(BEACON));
}

#[test]
fn a_bare_payload_gets_its_formats_header() {
    assert_eq!(
        compose(GENESAT, None),
        sends(&format!("KE7EGC>UNDEF,TELEM:{GENESAT}"))
    );
}
