//! SMART-QSO's commands, sent as packets that are written out from the command database.

use beaconscope_sim::{PowerMode, Satellite, Setting, Simulator};
use proptest::prelude::*;

use crate::support::*;

fn satellite() -> Simulator {
    run(Satellite::SmartQsoIcd, [Setting::Orbit(false)], 5.0)
}

fn gaps_after(simulator: &mut Simulator) -> [f64; 2] {
    let [first, second, third] = [(); 3].map(|()| next(simulator).at_s);
    [second - first, third - second]
}

#[test]
fn the_mode_changes_the_beacon_and_its_interval() {
    let mut simulator = satellite();
    let steps: [(u8, &[u8], &str, f64); 5] = [
        (0x05, &[], "M=0", 60.0),
        (0x06, &[], "M=2", 30.0),
        (0x11, &[1], "M=1", 30.0),
        (0x04, &[0], "M=0", 60.0),
        (0x04, &[2], "M=2", 30.0),
    ];
    for (id, data, key, interval_s) in steps {
        assert!(command(&mut simulator, id, data).accepted);
        assert!(next(&mut simulator).text().contains(key));
        assert_eq!(gaps_after(&mut simulator), [interval_s; 2]);
    }
}

#[test]
fn a_commanded_mode_outlasts_the_orbit_but_not_a_flat_battery() {
    let mode_is = |simulator: &Simulator, mode| simulator.settings().contains(&Setting::Mode(mode));
    let mut simulator = run(Satellite::SmartQsoIcd, [], 0.0);
    command(&mut simulator, 0x05, &[]);
    simulator.advance(6000.0).unwrap();
    assert!(mode_is(&simulator, PowerMode::Safe));

    let mut simulator = run(Satellite::SmartQsoIcd, [], 0.0);
    command(&mut simulator, 0x11, &[2]);
    simulator.advance(3200.0).unwrap();
    assert!(next(&mut simulator).number("soc") < 40.0 && mode_is(&simulator, PowerMode::Active));
    simulator.advance(380.0).unwrap();
    assert!(mode_is(&simulator, PowerMode::Safe));
    assert!(
        command(&mut simulator, 0x06, &[])
            .outcome
            .contains("too little charge")
    );
}

#[test]
fn the_interval_holds_until_a_reset() {
    let mut simulator = satellite();
    command(&mut simulator, 0x35, &300u16.to_le_bytes());
    assert_eq!(gaps_after(&mut simulator), [300.0; 2]);
    command(&mut simulator, 0x30, &[]);
    let answer = &titled(&simulator, "RF packet")[0];
    assert_eq!(answer.number("beacon_interval"), 255.0);
    assert!(
        answer
            .transmission
            .remark
            .as_ref()
            .unwrap()
            .contains("300 s does not fit")
    );

    command(&mut simulator, 0x01, &[0]);
    let beacon = next(&mut simulator);
    assert_eq!(
        ["seq_num", "rc"].map(|field| beacon.number(field)),
        [0.0, 1.0]
    );
    assert!(beacon.number("up") <= 30.0);
    assert_eq!(gaps_after(&mut simulator), [30.0; 2]);
}

#[test]
fn the_callsign_changes_in_the_address_and_the_header() {
    let mut simulator = satellite();
    for (call, start) in [
        (b"N0CALL-7", "N0CALL-7>CQ:N0CALL-70"),
        (b"w1aw\0\0\0\0", "W1AW>CQ:W1AW    0"),
    ] {
        assert!(command(&mut simulator, 0x37, call).accepted);
        assert!(next(&mut simulator).line().starts_with(start));
    }
}

#[test]
fn the_payload_and_the_template_choose_the_text() {
    let mut simulator = satellite();
    let steps: [(u8, &[u8], &str); 5] = [
        (0x42, &[], "Payload inactive. 73!"),
        (0x48, &[2], "AI for ham radio. 73!"),
        (0x41, &[], "73 de KK6XXX!"),
        (0x49, &[], "AI for ham radio. 73!"),
        (0x41, &[], "73 de KK6XXX!"),
    ];
    for (id, data, ending) in steps {
        command(&mut simulator, id, data);
        assert!(
            next(&mut simulator).text().ends_with(ending),
            "after 0x{id:02X}"
        );
    }
}

#[test]
fn a_disabled_transmitter_says_nothing_and_still_listens() {
    let mut simulator = satellite();
    let status_then_off = [command_packet(0x03, &[]), command_packet(0x32, &[])].concat();
    send(&mut simulator, &command_frame(&status_then_off));
    assert!(!command(&mut simulator, 0x36, &[]).accepted);
    assert!(!command(&mut simulator, 0x10, &[]).accepted);
    simulator.advance(600.0).unwrap();
    assert_eq!((sent(&simulator).len(), simulator.upcoming()), (1, None));

    command(&mut simulator, 0x31, &[]);
    assert_eq!(sent(&simulator)[1].number("seq_num"), 1.0);
}

#[test]
fn a_beacon_can_be_asked_for_and_the_clock_set() {
    let mut simulator = satellite();
    // 2001-09-09 01:46:40 UTC.
    command(&mut simulator, 0x02, &1_000_000_000u32.to_le_bytes());
    command(&mut simulator, 0x36, &[]);
    let beacon = &sent(&simulator)[1];
    assert_eq!(
        (beacon.at_s, &beacon.text()[..16]),
        (5.5, "KK6XXX  00010146")
    );
    assert_eq!(next(&mut simulator).at_s, 35.5);
}

#[test]
fn each_status_request_gets_its_packet() {
    let mut simulator = run(
        Satellite::SmartQsoIcd,
        [Setting::Charge(43), Setting::Sunlit(false)],
        5.0,
    );
    // The request, then the packet's ID and size, and a byte of its data by offset.
    let requests = [
        (0x03, 1, 64, (20, 1)),
        (0x10, 2, 32, (4, 43)),
        (0x20, 3, 48, (21, 1)),
        (0x27, 3, 48, (0, 3)),
        (0x30, 4, 16, (11, 30)),
        (0x39, 4, 16, (4, 6)),
        (0x40, 5, 24, (8, 0)),
        (0x45, 5, 24, (12, 25)),
    ];
    for (count, (request, id, size, (offset, value))) in requests.into_iter().enumerate() {
        assert!(command(&mut simulator, request, &[]).accepted);
        let answer = &titled(&simulator, "packet")[count];
        assert_eq!(answer.info()[..4], [0x1A, 0xCF, 10 + size, id]);
        assert_eq!(answer.info()[8 + offset], value, "request 0x{request:02X}");
        assert_eq!(answer.decoded().format, "smart-qso-telemetry");
    }
}

#[test]
fn a_refused_command_says_why_changes_nothing_and_is_counted() {
    let mut simulator = satellite();
    let before = simulator.settings();
    let mut damaged = command_packet(0x05, &[]);
    damaged[4] ^= 1;
    let refused = [
        (damaged, "no effect"),
        (command_packet(0x11, &[3]), "0 to 2, not 3"),
        (command_packet(0x35, &[0, 0]), "at least 1 s"),
        (command_packet(0x48, &[4]), "0 to 3, not 4"),
        (command_packet(0x37, b"TOOLONG1"), "at most 6"),
        (command_packet(0x37, b"        "), "empty"),
        (command_packet(0x50, &[]), "do not say"),
        (command_packet(0x0F, &[]), "reserved"),
    ];
    for (packet, cause) in &refused {
        let uplink = send(&mut simulator, &command_frame(packet));
        assert!(
            !uplink.accepted && uplink.outcome.to_lowercase().contains(cause),
            "{}",
            uplink.outcome
        );
    }
    assert!(
        send(&mut simulator, &frame("N0CALL>CQ:hello"))
            .outcome
            .contains("no SMART-QSO command")
    );
    assert_eq!(simulator.settings(), before);
    command(&mut simulator, 0x03, &[]);
    assert_eq!(
        titled(&simulator, "packet")[0].number("cmd_errors"),
        refused.len() as f64
    );
}

#[test]
fn big_endian_packets_are_read_and_written_on_request() {
    let mut simulator = run(Satellite::SmartQsoIcd, [Setting::BigEndian(true)], 5.0);
    command(&mut simulator, 0x35, &45u16.to_be_bytes());
    assert!(simulator.settings().contains(&Setting::Interval(Some(45))));
    command(&mut simulator, 0x10, &[]);
    assert_eq!(
        titled(&simulator, "packet")[0].info()[4..8],
        86_405u32.to_be_bytes()
    );
}

#[test]
fn every_ready_made_command_is_accepted() {
    for big_endian in [false, true] {
        let mut simulator = launch(Satellite::SmartQsoIcd, [Setting::BigEndian(big_endian)]);
        for request in simulator.requests().unwrap() {
            let uplink = send(&mut simulator, &request.frame);
            assert!(uplink.accepted, "{}: {}", request.label, uplink.outcome);
        }
        assert!(simulator.settings().contains(&Setting::Template(3)));
    }
}

/// How long the transmitter stays on at most, counting breaks under a second as on.
fn longest_on_air_s(simulator: &Simulator) -> f64 {
    let (mut keyed_s, mut end_s, mut longest_s) = (0.0, 0.0, 0.0_f64);
    for sent in sent(simulator) {
        assert!(sent.at_s >= end_s, "two frames overlap");
        if sent.at_s - end_s > 0.999 {
            keyed_s = sent.at_s;
        }
        end_s = sent.end_s();
        longest_s = longest_s.max(end_s - keyed_s);
    }
    longest_s
}

#[test]
fn a_flood_of_requests_is_answered_in_bursts_of_under_five_seconds() {
    let mut simulator = satellite();
    send(
        &mut simulator,
        &command_frame(&command_packet(0x03, &[]).repeat(12)),
    );
    assert_eq!(titled(&simulator, "packet").len(), 12);
    assert!((4.0..5.0).contains(&longest_on_air_s(&simulator)));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn no_commands_break_the_limit_on_air(
        commands in prop::collection::vec((
            prop_oneof![
                prop::sample::select(vec![0x03, 0x10, 0x31, 0x31, 0x32, 0x36]).prop_map(|id| (id, vec![])),
                (1..4u8).prop_map(|seconds| (0x35, vec![seconds, 0])),
                (0..0x60u8, prop::collection::vec(any::<u8>(), 0..9)),
            ],
            0.0..2.0,
        ), 1..30),
    ) {
        let mut simulator = satellite();
        for ((id, data), wait_s) in commands {
            simulator.receive(&command_frame(&command_packet(id, &data))).unwrap();
            simulator.advance(wait_s).unwrap();
        }
        simulator.advance(40.0).unwrap();
        prop_assert!(longest_on_air_s(&simulator) < 5.0);
    }
}

#[test]
fn a_crc_in_the_other_byte_order_is_pointed_out() {
    let mut packet = command_packet(0x35, &45u16.to_be_bytes());
    let remarks = |packet: &[u8]| {
        send(&mut satellite(), &command_frame(packet))
            .outcome
            .contains("other byte order")
    };
    assert!(!remarks(&packet));
    packet[8..].reverse();
    assert!(remarks(&packet));
}
