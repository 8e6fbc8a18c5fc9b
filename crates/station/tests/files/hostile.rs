//! Damaged files of every kind: an error or a warning, and never a panic. `fuzz/` goes further.

use beaconscope_station::export::{self, Format};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Record, Source, compose, limits, wav};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

const MONITORS: &str = "\
[0.3 2023-05-03 09:38:56 CEST] N0CALL>CQ:(I cmd, n(s)=0, n(r)=0, p=0, pid=0xf0)é
1:Fm N0CALL To CQ Via RELAY* <UI R Pid=F0 Len=2> [07:38:56R]\né
AFSK1200: fm N0CALL-0 to CQ-0 I52- pid=CF\né
N0CALL>CQ [05/13/23 07:38:56] <UI R>:\né
20230503073856\u{a0}: N0CALL]CQ,qAR,K1A:é
* MESSAGE DEBUG PRINT PDU VERBOSE *\npdu_length = 2\n0000: 68 69\n***\n
   1 > C0 00 68 69 C0\n00000000  68 69\n*\n00000010
{\"results\": [{\"frame\": \"6869\"}]}";

fn samples() -> Vec<Vec<u8>> {
    let records = [hello(), frame(&format!("KE7EGC>UNDEF,TELEM:{GENESAT}"))].map(Record::frame);
    let exported = |format: &Format| {
        export::to_bytes(&records, *format, Default::default(), &Library::new()).bytes
    };
    let others = [
        wav::encode(&[0.1; 20], RATE_HZ),
        crate::backup::VERSION_1.into(),
        MONITORS.into(),
    ];
    Format::ALL.iter().map(exported).chain(others).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn damage_gives_only_frames_within_the_limits(
        mut file in prop::sample::select(samples()),
        changes in prop::collection::vec(any::<(Index, u8)>(), 0..6),
        cut: Option<Index>,
    ) {
        for (at, byte) in changes {
            *at.get_mut(&mut file) = byte;
        }
        file.truncate(cut.map_or(usize::MAX, |at| at.index(file.len())));
        drop(compose::messages(&file, &Library::new(), &Default::default()));
        for frame in decode_source(Source::bytes(file)).unwrap_or_default().frames() {
            prop_assert!((1..=limits::MAX_FRAME_BYTES).contains(&frame.len()));
        }
    }

    #[test]
    fn no_line_of_a_monitor_can_cause_a_panic(
        changes in prop::collection::vec((any::<Index>(), "[ :<>()\\[\\]=*é€0-9]{0,2}"), 1..30),
    ) {
        let mut characters: Vec<String> = MONITORS.chars().map(String::from).collect();
        for (at, text) in changes {
            *at.get_mut(&mut characters) = text;
        }
        let records = decode_source(Source::bytes(characters.concat())).unwrap_or_default().records;
        prop_assert!(records.len() <= MONITORS.lines().count());
    }
}

#[test]
fn a_callsign_that_begins_like_an_audio_file_is_a_callsign() {
    for line in [
        "BW64LL>CQ:hello",
        "RF64AB-11>CQ:hi",
        "RIFF>CQ:",
        "ID3AB>CQ:hi",
        "A>B:ftyp",
    ] {
        let decoded = decode_source(Source::bytes(format!("{line}\n").into_bytes())).unwrap();
        assert_eq!(decoded.frames(), [frame(line)], "{line}");
    }
}

#[test]
fn a_wav_whose_size_spells_a_monitor_line_is_audio() {
    let mut file = wav::encode(&audio_of(&hello()), RATE_HZ);
    file[4..8].copy_from_slice(b">CQ:");
    assert_eq!(
        decode_source(Source::bytes(file)).unwrap().frames(),
        [hello()]
    );
}
