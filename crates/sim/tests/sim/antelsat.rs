//! AntelSat's beacons and services.

use beaconscope_modem::{Mode, sstv};
use beaconscope_sim::{
    Module, ModuleState, ORBIT_S, Satellite, Setting, Signal, Simulator, Snapshot, Sound,
};
use beaconscope_station::{Content, picture};

use crate::support::*;

const ANTELSAT: Satellite = Satellite::AntelSat;

fn off(module: Module) -> Setting {
    Setting::Module(module, ModuleState::Disabled)
}

fn letters(beacon: &Sent) -> String {
    beacon
        .text()
        .replace(' ', "")
        .strip_prefix("CX1SAT")
        .unwrap()
        .into()
}

fn snapshots(simulator: &Simulator) -> Vec<(Sent, Snapshot)> {
    let snapshot = |sent: Sent| match sent.transmission.signal.clone() {
        Signal::Picture(snapshot) => Some((sent, snapshot)),
        _ => None,
    };
    sent(simulator).into_iter().filter_map(snapshot).collect()
}

#[test]
fn the_battery_chooses_the_morse_beacon_and_mcs_its_gap() {
    let cases = [
        (80, ModuleState::Enabled, "antelsat-cw-safe", 19, 60.0),
        (80, ModuleState::Disabled, "antelsat-cw-safe", 19, 60.0),
        (80, ModuleState::Failure, "antelsat-cw-safe", 19, 90.0),
        (10, ModuleState::Enabled, "antelsat-cw-recovery", 12, 180.0),
        (10, ModuleState::Failure, "antelsat-cw-recovery", 12, 300.0),
    ];
    for (soc, mcs, format, length, gap_s) in cases {
        let simulator = run(
            ANTELSAT,
            [Setting::Charge(soc), Setting::Module(Module::Mcs, mcs)],
            700.0,
        );
        let beacons = titled(&simulator, "beacon");
        assert!(beacons.len() >= 3);
        assert!(
            beacons
                .windows(2)
                .all(|pair| (pair[1].at_s - pair[0].end_s() - gap_s).abs() < 1e-6)
        );
        assert_eq!(
            (&*beacons[0].decoded().format, letters(&beacons[0]).len()),
            (format, length)
        );
        assert_eq!(titled(&simulator, "T1").is_empty(), soc == 10);
    }
}

#[test]
fn the_letters_follow_the_documents_tables() {
    let first = |settings: Vec<Setting>| letters(&sent(&run(ANTELSAT, settings, 0.0))[0]);
    // From 3.1 V to 4.2 V.
    let batteries: String = [0, 15, 24, 35, 45, 55, 65, 75, 85, 100]
        .map(|soc| first(vec![Setting::Charge(soc)]).remove(0))
        .iter()
        .collect();
    assert_eq!(batteries, "EITSANHURD");

    let example = vec![
        Setting::Charge(85),
        off(Module::Adcs),
        off(Module::Payload),
        Setting::Digipeater(false),
        Setting::Pictures(false),
    ];
    assert_eq!(first(example)[..12], *"REEEEIIIIIII");
    assert_eq!(first(vec![])[10..12], *"DS");
    assert_eq!(
        first(vec![Setting::Module(Module::Mcs, ModuleState::Failure)])[2..12],
        *"TEEEEIIEEE"
    );
    let dark = vec![
        Setting::Charge(0),
        Setting::Sunlit(false),
        Setting::Module(Module::Adcs, ModuleState::Failure),
    ];
    assert_eq!(first(dark), "EEEEEEEENEEE");
    assert!(first(vec![Setting::Message(" hola  mundo ".into())]).ends_with("=HOLAMUNDO"));
    assert!(
        launch(ANTELSAT, [])
            .set(Setting::Message("100%".into()))
            .unwrap_err()
            .to_string()
            .contains('%')
    );
}

#[test]
fn the_orbit_leads_into_recovery_and_out_with_the_services_off() {
    let simulator = run(ANTELSAT, [], ORBIT_S);
    let mut formats: Vec<String> = titled(&simulator, "beacon")
        .iter()
        .map(|beacon| beacon.decoded().format)
        .collect();
    formats.dedup();
    assert_eq!(
        formats,
        [
            "antelsat-cw-safe",
            "antelsat-cw-recovery",
            "antelsat-cw-safe"
        ]
    );
    assert!(
        [
            Setting::Digipeater(false),
            Setting::Pictures(false),
            off(Module::Adcs)
        ]
        .iter()
        .all(|it| simulator.settings().contains(it))
    );
    assert!(
        sent(&simulator)
            .iter()
            .all(|sent| sent.decoded().warnings.is_empty())
    );
}

#[test]
fn the_loop_is_t1_t2_t3_and_a_pause() {
    for (settings, pause_s) in [(vec![], 60.0), (vec![Setting::Pause(20)], 20.0)] {
        let packets = titled(&run(ANTELSAT, settings, 120.0), ":");
        assert!(
            packets
                .iter()
                .all(|packet| packet.line().starts_with("CX1SAT>TELEM:T"))
        );
        assert_eq!(
            packets[..4]
                .iter()
                .map(|packet| packet.text()[..2].to_owned())
                .collect::<Vec<_>>(),
            ["T1", "T2", "T3", "T1"]
        );
        assert_eq!([0, 1].map(|index| packets[index].info().len()), [130, 98]);
        assert!([204, 206].contains(&packets[2].info().len()));
        assert!((packets[3].at_s - packets[2].end_s() - pause_s).abs() < 1e-6);
    }
}

#[test]
fn a_module_that_is_off_is_spaces_in_t2_and_draws_nothing() {
    let parts = [
        (Module::Mcs, 2..62, "mcs_current"),
        (Module::Comm1, 62..78, "comm1_current"),
        (Module::Comm2, 78..98, "comm2_current"),
    ];
    for switched_off in 0..8 {
        let is_off = |index: usize| switched_off >> index & 1 == 1;
        let settings = (0..3)
            .filter(|&index| is_off(index))
            .map(|index| off(parts[index].0));
        let packets = titled(&run(ANTELSAT, settings, 40.0), ":");
        for (index, (_, place, current)) in parts.iter().enumerate() {
            assert!(
                packets[1].info()[place.clone()]
                    .iter()
                    .all(|&byte| (byte == b' ') == is_off(index))
            );
            assert_eq!(packets[0].number(current) == 0.0, is_off(index));
        }
    }
    assert_eq!(
        titled(&run(ANTELSAT, [off(Module::Adcs)], 40.0), ":").len(),
        2
    );
}

#[test]
fn only_the_first_of_several_packets_is_acknowledged_and_all_are_counted() {
    let mut simulator = run(ANTELSAT, [], 18.0);
    for _ in 0..3 {
        assert!(
            simulator
                .receive(&frame("N0CALL>CQ:anything"))
                .unwrap()
                .accepted
        );
        simulator.advance(1.0).unwrap();
    }
    simulator.advance(20.0).unwrap();
    let answers = titled(&simulator, "Acknowledgement");
    assert_eq!(answers.iter().map(Sent::text).collect::<Vec<_>>(), ["R"]);
    assert_eq!(
        titled(&simulator, "T2")[0].number("comm2_received_frames"),
        3.0
    );

    simulator.set(off(Module::Mcs)).unwrap();
    send(&mut simulator, b"any contents, even with no header");
    assert_eq!(titled(&simulator, "Acknowledgement").len(), 2);
}

#[test]
fn the_digipeater_repeats_when_it_is_its_turn() {
    let cases = [
        ("CX1SAT", Ok("CX1SAT*")),
        ("CX1SAT,WIDE2-1", Ok("CX1SAT*,WIDE2-1")),
        ("RELAY*,CX1SAT", Ok("RELAY,CX1SAT*")),
        ("RELAY,CX1SAT", Err("RELAY's turn")),
        ("CX1SAT,A,B", Err("3 repeaters")),
        ("CX1SAT*", Err("Heard")),
        ("CX1SAT-1", Err("Heard")),
        ("WIDE1-1", Err("Heard")),
    ];
    for (path, expected) in cases {
        let mut simulator = launch(ANTELSAT, []);
        let uplink = send(
            &mut simulator,
            &frame(&format!("CX0CFI>CX2SC,{path}:hi<0x00>")),
        );
        let repeated: Vec<Vec<u8>> = titled(&simulator, "Repeated")
            .iter()
            .map(|sent| sent.frame().to_vec())
            .collect();
        match expected {
            Ok(path) => assert_eq!(repeated, [frame(&format!("CX0CFI>CX2SC,{path}:hi<0x00>"))]),
            Err(cause) => assert!(
                repeated.is_empty() && uplink.outcome.contains(cause),
                "{}",
                uplink.outcome
            ),
        }
    }
}

#[test]
fn a_service_that_cannot_run_says_why() {
    let (greeting, request) = (frame("N0CALL>CQ,CX1SAT:hi"), frame("N0CALL>CX1SAT:SV"));
    let cases = [
        (Setting::Digipeater(false), &greeting, "digipeater is off"),
        (Setting::Pictures(false), &request, "picture service is off"),
        (off(Module::Payload), &request, "cameras"),
        (off(Module::Mcs), &greeting, "MCS is off"),
        (off(Module::Comm2), &request, "COMM2 is off"),
        (Setting::Charge(10), &greeting, "recovery"),
        (Setting::Transmitter(false), &request, "radio silence"),
    ];
    for (setting, frame, cause) in cases {
        let mut simulator = launch(ANTELSAT, [setting]);
        let uplink = send(&mut simulator, frame);
        assert!(
            !uplink.accepted && uplink.outcome.contains(cause),
            "{}",
            uplink.outcome
        );
        assert!(titled(&simulator, "Repeated").is_empty() && snapshots(&simulator).is_empty());
    }
    let during_t2 = run(ANTELSAT, [], 31.5).receive(&greeting).unwrap();
    assert!(during_t2.outcome.contains("while a packet is being sent"));
}

#[test]
fn each_request_gets_its_picture_after_a_rest() {
    let mut simulator = launch(ANTELSAT, []);
    for line in [
        "N0CALL>CX1SAT:SV",
        "N0CALL>CQ:SV",
        "N0CALL>CX1SAT:SI<0x0d>",
        "N0CALL>CX1SAT:SVX",
        "N0CALL>CX1SAT:ST",
    ] {
        send(&mut simulator, &frame(line));
    }
    let [visible, infrared, card] = &snapshots(&simulator)[..] else {
        panic!("three pictures")
    };
    assert_eq!(visible.1.mode, sstv::Mode::MARTIN_1);
    assert!(infrared.0.at_s >= visible.0.end_s() + 120.0);
    let is_grey = |snapshot: &Snapshot| {
        snapshot
            .picture()
            .unwrap()
            .rgb()
            .chunks(3)
            .all(|rgb| rgb[0] == rgb[1] && rgb[1] == rgb[2])
    };
    assert_eq!(
        [visible, infrared, card].map(|(_, snapshot)| is_grey(snapshot)),
        [false, true, false]
    );
    assert_eq!(
        card.1.picture().unwrap(),
        sstv::Picture::test_card("CX1SAT SIMULATED")
    );
    let on_txd: Vec<Sent> = sent(&simulator)
        .into_iter()
        .filter(|sent| !matches!(sent.transmission.signal, Signal::Morse(_)))
        .collect();
    assert!(
        on_txd
            .windows(2)
            .all(|pair| pair[1].at_s >= pair[0].end_s())
    );
}

#[test]
fn morse_packets_and_a_picture_all_come_through_the_decoder() {
    for (direct_fsk, mode) in [(false, Mode::Afsk1200), (true, Mode::Fsk1200)] {
        let mut simulator = run(
            ANTELSAT,
            [Setting::DirectFsk(direct_fsk), Setting::Martin2(true)],
            35.0,
        );
        send(
            &mut simulator,
            &frame(if direct_fsk {
                "N0CALL>CQ,CX1SAT:hi"
            } else {
                "N0CALL>CX1SAT:SV"
            }),
        );
        let mut sound = Sound::default();
        (sound.longest_pause_s, sound.snr_db) = (Some(0.5), Some(30.0));
        let records = hear(sound.render(simulator.timeline()).unwrap());
        let sent = sent(&simulator);
        assert_eq!(records.len(), sent.len(), "{records:?}");
        for sent in sent {
            let is_heard =
                records.iter().any(
                    |record| match (&sent.transmission.signal, &record.content) {
                        (Signal::Packet(packet), Content::Frame(heard)) => {
                            heard.bytes == packet.frame && record.mode == Some(mode)
                        }
                        (Signal::Morse(text), Content::Morse(heard)) => heard.text == *text,
                        (Signal::Picture(snapshot), Content::Picture(heard)) => {
                            let original = snapshot.picture().unwrap().fitted(snapshot.mode);
                            let pixels = picture::decode_png(&heard.png).unwrap().pixels;
                            let error: usize = pixels
                                .iter()
                                .zip(original.rgb())
                                .map(|(a, b)| usize::from(a.abs_diff(*b)))
                                .sum();
                            heard.lines == heard.height && error < 12 * pixels.len()
                        }
                        _ => false,
                    },
                );
            assert!(is_heard, "{sent:?}");
        }
    }
}
