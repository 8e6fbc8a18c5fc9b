//! Other programs read what we write, and we read what they write.

use crate::support::*;

/// Stuffing, a flag's own byte, a full path and a long payload.
fn lines() -> Vec<String> {
    let fixed = [
        "N0CALL-15>APRS,WIDE1-1*,WIDE2-2:~~~~ ????? >>>>",
        "A>B,C,D,E,F,G,H,I,J:path",
    ];
    let varied = (0..4).map(|n| {
        format!(
            "N0CALL-{}>CQ:{}",
            n + 1,
            "0123456789abcdef".repeat(1 + 4 * n)
        )
    });
    fixed.map(String::from).into_iter().chain(varied).collect()
}

fn encode(desk: &Desk, options: &str) {
    desk.pipe(
        &format!("beaconscope encode {options} -o ours.wav -"),
        lines().join("\n"),
    )
    .text();
}

#[test]
fn atest_reads_every_frame() {
    if !installed("atest") {
        return;
    }
    let desk = Desk::new();
    let afsk = [22_050, 44_100, 48_000].map(|rate| ("afsk1200", rate, "-B 1200"));
    let fsk = [
        ("fsk9600", 44_100, "-B 9600"),
        ("fsk9600", 48_000, "-B 9600"),
        ("fsk4800", 48_000, "-B 4800 -g"),
    ];
    for (mode, rate, options) in afsk.into_iter().chain(fsk) {
        encode(&desk, &format!("--mode {mode} --rate {rate}"));
        // Its output, colour codes and all, is a log too.
        let log = desk.run(&format!("atest {options} ours.wav")).text();
        assert_eq!(
            desk.pipe("beaconscope decode --format tnc2 -", &log)
                .lines(),
            lines(),
            "{mode} at {rate}"
        );
        assert!(log.contains(&lines()[5]));
    }
}

#[test]
fn multimon_reads_every_frame() {
    if !(installed("multimon-ng") && installed("sox")) {
        return;
    }
    let desk = Desk::new();
    for rate in [22_050, 44_100, 48_000] {
        encode(&desk, &format!("--rate {rate}"));
        let heard = desk.run("multimon-ng -q -A -t wav ours.wav").lines();
        assert_eq!(
            heard,
            lines()
                .iter()
                .map(|line| format!("APRS: {line}"))
                .collect::<Vec<_>>(),
            "at {rate}"
        );
    }
}

#[test]
fn multimon_reads_our_morse() {
    if !installed("multimon-ng") {
        return;
    }
    let desk = Desk::new();
    desk.pipe(
        "beaconscope encode --mode cw --wpm 24 --rate 22050 -o ours.wav -",
        "vvv cq de n0call 73",
    )
    .text();
    let heard = desk
        .pipe(
            "multimon-ng -q -a MORSE_CW -t raw -",
            desk.samples("ours.wav"),
        )
        .text();
    assert!(heard.contains("CQ DE N0CALL 73"), "{heard}");
}

#[test]
fn we_read_gen_packets_in_every_mode() {
    if !installed("gen_packets") {
        return;
    }
    let desk = Desk::new();
    for (options, mode) in [
        ("-B 1200", "afsk1200"),
        ("-B 9600", "fsk9600"),
        ("-g -b 4800", "fsk4800"),
    ] {
        desk.pipe(
            &format!("gen_packets {options} -r 48000 -o theirs.wav -"),
            HELLO,
        )
        .text();
        let records = desk
            .run("beaconscope decode --format json theirs.wav")
            .json();
        assert_eq!(
            records
                .iter()
                .map(|record| [&record["mode"], &record["source"], &record["text"]])
                .collect::<Vec<_>>(),
            [[mode, "N0CALL", "hello"]]
        );
    }
}

#[test]
fn tshark_reads_our_pcap_and_we_read_its_pcapng() {
    if !installed("tshark") {
        return;
    }
    let desk = Desk::new();
    let log = format!("2023-05-03 07:38:56|{}\n", HELLO_HEX.to_uppercase());
    desk.write(
        "ours.pcap",
        desk.pipe("beaconscope decode --format pcap -", &log).stdout,
    );
    let fields = desk.run("tshark -n -r ours.pcap -T fields -e frame.time_epoch -e ax25.pid -e _ws.col.Source -e _ws.col.Destination").text();
    assert_eq!(
        fields.split_whitespace().collect::<Vec<_>>(),
        ["1683099536.000000000", "0xf0", "N0CALL", "CQ"]
    );
    for format in ["pcapng", "nsecpcap"] {
        desk.run(&format!("tshark -n -r ours.pcap -F {format} -w theirs"))
            .text();
        assert_eq!(
            desk.run("beaconscope decode --format satnogs theirs")
                .text(),
            log,
            "{format}"
        );
    }
}

#[test]
fn what_dire_wolf_and_multimon_print_is_read_back_as_it_was_sent() {
    if !(installed("atest") && installed("multimon-ng")) {
        return;
    }
    let desk = Desk::new();
    // A command, an I frame that is a final response, and a receiver-ready frame.
    let response = "86a240404040609c6086829898e1";
    let frames = [
        HELLO_HEX.into(),
        format!("{response}b4cf6869"),
        format!("{response}61"),
    ];
    desk.pipe(
        "beaconscope encode --rate 22050 -o a.wav -",
        frames.join("\n"),
    )
    .text();
    desk.write("a.raw", desk.samples("a.wav"));
    for program in ["atest -h a.wav", "multimon-ng -t raw -a AFSK1200 a.raw"] {
        let read = desk.pipe(
            "beaconscope decode --format hex -",
            desk.run(program).stdout,
        );
        assert_eq!(
            (read.lines(), read.stderr.as_str()),
            (frames.to_vec(), ""),
            "{program}"
        );
    }
}
