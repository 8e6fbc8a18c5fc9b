//! Arguments, exit statuses and what goes to which stream.

use crate::support::*;

#[test]
fn a_wrong_call_ends_with_2() {
    let desk = Desk::with_hello();
    let calls = [
        ("decode", "<FILE>"),
        ("decode --mode psk31 hello.wav", "afsk1200"),
        ("decode --format xml hello.wav", "satnogs"),
        ("decode --raw -", "--rate"),
        ("decode --raw --rate 2000 -", "8000 to 384000"),
        ("decode --start yesterday hello.wav", "2023-05-03T07:38:56Z"),
        ("decode --start now hello.wav hello.wav", "one recording"),
        ("encode -", "--output"),
        ("encode --mode sstv -o out.wav -", "martin1"),
        ("encode --mode fsk9600 --rate 8000 -o out.wav -", "19200 Hz"),
        ("encode --format nosat -o out.wav -", "genesat-1"),
        ("encode -o hello.wav hello.wav", "overwrite"),
    ];
    for (call, words) in calls {
        desk.pipe(&format!("beaconscope {call}"), HELLO)
            .assert_ends(2, words);
    }
    assert!(!desk.path("out.wav").exists());
}

#[test]
fn one_unreadable_file_does_not_stop_the_others() {
    let desk = Desk::with_hello();
    desk.write("empty.wav", "");
    let outcome =
        desk.run("beaconscope decode --format tnc2 missing.wav hello.wav empty.wav . hello.wav");
    for words in ["missing.wav: ", "empty.wav: the file is empty", "folder"] {
        outcome.assert_ends(1, words);
    }
    assert_eq!(outcome.stdout, format!("{HELLO}\n{HELLO}\n").as_bytes());
}

#[test]
fn hearing_nothing_is_a_success_with_advice() {
    let outcome = Desk::new().pipe("beaconscope decode --raw --rate 48k -", [0; 20_001]);
    outcome.assert_ends(0, "No signal");
    assert_eq!(outcome.stdout, b"");
}

#[test]
fn a_mode_hears_only_itself() {
    let desk = Desk::with_hello();
    let heard = |mode| {
        desk.run(&format!(
            "beaconscope decode --format hex --mode {mode} hello.wav"
        ))
        .lines()
        .len()
    };
    assert_eq!(
        ["auto", "AFSK1200", "fsk9600", "cw", "cw,afsk1200"].map(heard),
        [1, 1, 0, 0, 1]
    );
}

#[test]
fn times_come_from_the_name_or_the_user_and_from_nowhere_else() {
    let desk = Desk::with_hello();
    let name = "satnogs_1848305_2020-03-11T17-16-41.ogg";
    desk.write(name, desk.read("hello.wav"));
    let time = |call: &str| {
        let record = desk
            .run(&format!("beaconscope decode --format json {call}"))
            .json()
            .remove(0);
        assert!(
            (record["offset_s"].as_f64().unwrap() - 0.497).abs() < 0.003,
            "{record}"
        );
        record["time"].as_str().map(|time| time[..21].to_owned())
    };
    assert_eq!(time("hello.wav"), None);
    assert_eq!(time(name).unwrap(), "2020-03-11T17:16:41.4");
    assert_eq!(
        time(&format!("--start 2023-05-03T09:00:00+02:00 {name}")).unwrap(),
        "2023-05-03T07:00:00.4"
    );
}

#[test]
fn a_bad_line_leaves_an_earlier_output_alone() {
    let desk = Desk::with_hello();
    let before = desk.read("hello.wav");
    desk.pipe(
        "beaconscope encode -o hello.wav -",
        "A>B:fine\nTOOLONGCALL>B:not\n",
    )
    .assert_ends(1, "line 2");
    assert!(desk.read("hello.wav") == before);
}

#[test]
fn a_file_name_cannot_drive_the_terminal() {
    let outcome = Desk::new().run_on("beaconscope decode", "\u{1b}[2Jgone.wav");
    outcome.assert_ends(1, "<0x1b>[2Jgone.wav");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let desk = Desk::new();
    for call in ["decode -", "encode -o - -"] {
        let mut command = desk.start(&format!("beaconscope {call}"));
        drop(command.0.stdout.take());
        command.feed(format!("{HELLO}\n").as_bytes());
        assert_eq!(command.end(), Some(0));
        assert_eq!(
            std::io::read_to_string(command.0.stderr.take().unwrap()).unwrap(),
            ""
        );
    }
}

#[test]
fn help_has_examples_and_shells_get_completions() {
    let desk = Desk::new();
    for command in ["", "decode", "encode", "formats"] {
        assert!(
            desk.run(&format!("beaconscope {command} --help"))
                .text()
                .contains("Examples:\n  ")
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            desk.run(&format!("beaconscope completions {shell}"))
                .text()
                .contains("kiss-port"),
            "{shell}"
        );
    }
}

#[test]
fn notes_name_the_option_that_helps() {
    let desk = Desk::with_hello();
    let repaired = format!(r#"{{"hex": "{HELLO_HEX}", "repaired": true}}"#);
    let cases = [
        ("satnogs", repaired.into_bytes(), "--include-repaired"),
        ("satnogs", desk.read("hello.wav"), "--start"),
        ("tnc2", HELLO_HEX.replace("6103", "e103").into(), "--exact"),
    ];
    for (format, input, option) in cases {
        desk.pipe(&format!("beaconscope decode --format {format} -"), input)
            .assert_ends(0, option);
    }
    desk.pipe("beaconscope decode -", desk.samples("hello.wav"))
        .assert_ends(1, "--raw");
}

#[cfg(unix)]
#[test]
fn a_failed_encode_leaves_the_old_file() {
    let desk = Desk::new();
    desk.write("in.txt", HELLO);
    desk.write("out.wav", "old");
    let script =
        format!("trap '' XFSZ; ulimit -f 8; exec '{BEACONSCOPE}' encode -o out.wav in.txt");
    desk.run_on("sh -c", script).assert_ends(1, "cannot write");
    assert_eq!(desk.read("out.wav"), b"old");
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn piped_frames_are_dated_as_they_arrive() {
    let desk = Desk::new();
    let mut running = desk.start("beaconscope decode --start now --format json -");
    let lines = running.stdout();
    for _ in 0..2 {
        let before = beaconscope_station::Timestamp::now();
        running.feed(format!("[0.3] {HELLO}\n").as_bytes());
        let record: serde_json::Value = serde_json::from_str(&lines.wait_for("hello")).unwrap();
        assert!(before <= record["time"].as_str().unwrap().parse().unwrap());
    }
}

#[test]
fn a_bench_test_can_fail_on_a_warning_or_too_few_frames() {
    let desk = Desk::new();
    desk.pipe("beaconscope decode --strict --expect 1 -", HELLO)
        .text();
    desk.pipe("beaconscope decode --expect 2 -", HELLO)
        .assert_ends(1, "heard 1");
    desk.pipe(
        "beaconscope decode --strict -",
        format!("{HELLO}\nnonsense"),
    )
    .assert_ends(1, "--strict");
    for format in ["json", "hex"] {
        let command = format!("beaconscope decode --strict --format {format} -");
        desk.pipe(&command, "KE7EGC>UNDEF:GeneSat1.org46CD")
            .assert_ends(1, "--strict");
    }
}

#[test]
fn an_alarm_is_printed_and_fails_a_strict_run() {
    let desk = Desk::new();
    let format = "version = 1\nid = 'bench'\nname = 'Bench'\nfield = [{ name = 'volts', type = 'u8', red = [65, 66] }]\n[match]\nsource = 'N0SAT'";
    desk.write("bench.toml", format);
    let decode = |options: &str, line| {
        desk.pipe(
            &format!("beaconscope decode -d bench.toml {options} -"),
            line,
        )
    };
    decode("--strict", "N0SAT>CQ:A").text();
    let text = decode("", "N0SAT>CQ:Z").text();
    assert!(
        text.contains("alarm: Volts: 90 is above the red limit"),
        "{text}"
    );
    for options in ["--strict -f json", "--strict -f hex"] {
        decode(options, "N0SAT>CQ:Z").assert_ends(1, "--strict");
    }
}
