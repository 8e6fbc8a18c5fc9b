//! IQ recordings, as each program writes and names them.

use beaconscope_station::iq::{self, IqFormat, IqInfo, IqOptions, IqReader};
use beaconscope_station::modem::iq::{Emission, Modulator, Sample};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Error, Event, FileDecoder, FileOptions, Record, Source, wav};

use crate::support::*;

const IQ_RATE_HZ: u32 = 48_000;
const START: &str = "2023-05-03T07:38:56Z";

/// `hello` as FM, 9 kHz above the centre: I, Q, I, Q.
fn signal() -> Vec<f32> {
    let fm = Emission::Fm {
        deviation_hz: 4000.0,
    };
    let samples = Modulator::new(fm, RATE_HZ, IQ_RATE_HZ).push(&audio_of(&hello()), 9000.0);
    let parts = samples.iter().flat_map(|sample| [sample.re, sample.im]);
    let hiss = noise(2 * samples.len(), 0.05, 1);
    parts
        .zip(hiss)
        .map(|(part, hiss)| 0.5 * part + hiss)
        .collect()
}

fn stored<const N: usize>(parts: &[f32], bytes: impl Fn(f32) -> [u8; N]) -> Vec<u8> {
    parts.iter().copied().flat_map(bytes).collect()
}

fn wav_with(auxi: &[u8], parts: &[f32], rate_hz: u32) -> Vec<u8> {
    let header = wav::header_with_channels(parts.len() as u64 / 2, rate_hz, 2);
    let chunk = [b"auxi", &(auxi.len() as u32).to_le_bytes()[..], auxi].concat();
    let chunk = if auxi.is_empty() { &[] } else { &chunk[..] };
    [&header[..36], chunk, &header[36..], &wav::pcm16(parts)].concat()
}

fn binary_auxi() -> Vec<u8> {
    let time = [2023u16, 5, 3, 3, 7, 38, 56, 250]
        .map(u16::to_le_bytes)
        .concat();
    let mut chunk = [&time[..], &time, &437_500_000u32.to_le_bytes()].concat();
    chunk.resize(164, 0);
    chunk
}

fn xml_auxi(time: &str) -> Vec<u8> {
    let xml = format!(
        r#"<?xml version="1.0"?><SDR-XML-Root><Definition {time} RadioCenterFreq="437500000" SampleRate="48000"/></SDR-XML-Root>"#
    );
    xml.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn meta(datatype: &str) -> Vec<u8> {
    let meta = serde_json::json!({
        "global": {"core:datatype": datatype, "core:version": "1.2.5", "core:sample_rate": 48000.0},
        "captures": [{"core:sample_start": 0, "core:frequency": 437.5e6, "core:datetime": START}],
        "annotations": [],
    });
    meta.to_string().into()
}

fn with_meta(meta: Vec<u8>) -> IqOptions {
    let mut options = IqOptions::default();
    options.sigmf_meta = Some(meta);
    options
}

fn tar(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = Vec::new();
    for (name, contents) in entries {
        let mut header = [0; 512];
        header[..name.len()].copy_from_slice(name.as_bytes());
        header[124..135].copy_from_slice(format!("{:011o}", contents.len()).as_bytes());
        header[257..262].copy_from_slice(b"ustar");
        archive.extend(header.iter().chain(*contents));
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    archive
}

fn open(file: Vec<u8>, name: &str, options: &IqOptions) -> Result<FileDecoder, Error> {
    let file_options = FileOptions {
        settings: afsk_only(),
        start: None,
    };
    FileDecoder::open_with(Source::bytes(file), name, &file_options, options)
}

fn info(file: Vec<u8>, name: &str) -> Option<IqInfo> {
    open(file, name, &IqOptions::default())
        .unwrap()
        .iq()
        .cloned()
}

fn records(decoder: &mut FileDecoder) -> Vec<Record> {
    let library = Library::new();
    let events = std::iter::from_fn(|| decoder.step(&library).unwrap()).flatten();
    let record = |event| match event {
        Event::Record(record) => Some(record),
        Event::Warning(warning) => panic!("{warning}"),
        _ => None,
    };
    events.filter_map(record).collect()
}

#[test]
fn every_kind_of_file_gives_the_packet_with_its_time_and_frequency() {
    let parts = signal();
    let (cs16, cf32) = (wav::pcm16(&parts), stored(&parts, f32::to_le_bytes));
    let satdump = |extension| format!("2023-05-03_07-38-56_48000SPS_437500000Hz.{extension}");
    let (description, none) = (meta("ci16_le"), IqOptions::default);
    let pair = [
        ("a/a.sigmf-meta", &description[..]),
        ("a/a.sigmf-data", &cs16),
    ];
    let files = [
        (
            "a.wav".into(),
            wav_with(&binary_auxi(), &parts, IQ_RATE_HZ),
            none(),
        ),
        (
            "a.wav".into(),
            wav_with(&xml_auxi(r#"UTCSeconds="1683099536""#), &parts, IQ_RATE_HZ),
            none(),
        ),
        (
            "a.wav".into(),
            wav_with(
                &xml_auxi(r#"CurrentTimeUTC="03-05-2023 07:38:56""#),
                &parts,
                IQ_RATE_HZ,
            ),
            none(),
        ),
        (
            "gqrx_20230503_073856_437500000_48000_fc.raw".into(),
            cf32.clone(),
            none(),
        ),
        (
            satdump("cu8"),
            stored(&parts, |part| [(128.0 + 127.0 * part) as u8]),
            none(),
        ),
        (
            satdump("cs8"),
            stored(&parts, |part| [(127.0 * part) as i8 as u8]),
            none(),
        ),
        (satdump("cs16"), cs16.clone(), none()),
        (satdump("cf32"), cf32, none()),
        (
            "a.sigmf-data".into(),
            stored(&parts, |part| f64::from(part).to_be_bytes()),
            with_meta(meta("cf64_be")),
        ),
        (
            "a.sigmf-data".into(),
            stored(&parts, |part| {
                ((32768.0 + 32768.0 * part) as u16).to_le_bytes()
            }),
            with_meta(meta("cu16_le")),
        ),
        ("a.sigmf".into(), tar(&pair), none()),
        ("a.sigmf".into(), tar(&[pair[1], pair[0]]), none()),
    ];
    for (index, (name, file, options)) in files.into_iter().enumerate() {
        let mut decoder = open(file, &name, &options).unwrap();
        assert_eq!(decoder.iq().unwrap().rate_hz, IQ_RATE_HZ);
        let [record] = &records(&mut decoder)[..] else {
            panic!("file {index} does not give one record");
        };
        assert_eq!(record.frame_bytes().unwrap(), hello());
        assert_says(&record.time.unwrap().to_string(), "2023-05-03T07:38:56.");
        assert!(
            (record.frequency_hz.unwrap() - 437_509_000.0).abs() < 500.0,
            "{index}: {record:?}"
        );
        assert_eq!(
            decoder.position_s(),
            parts.len() as f64 / 2.0 / f64::from(IQ_RATE_HZ)
        );
    }
}

#[test]
fn names_give_the_centre_and_a_start_that_is_never_guessed() {
    let local = Some("2023-05-03 09:38:56");
    let names = [
        (
            "SDRSharp_20230503_073856Z_437500000Hz_IQ.wav",
            Some(START),
            None,
        ),
        (
            "SDRSharp_20230503_073856Z_437500kHz_IQ.wav",
            Some(START),
            None,
        ),
        (
            "C:\\rf\\HDSDR_20230503_073856Z_437500kHz_RF.wav",
            Some(START),
            None,
        ),
        ("SDRuno_20230503_073856Z_437500kHz.wav", Some(START), None),
        (
            "2023-05-03_07-38-56-250_48000SPS_437500000Hz.wav",
            Some("2023-05-03T07:38:56.25Z"),
            None,
        ),
        ("03-May-2023 093856.123 437.500MHz.wav", None, local),
        ("baseband_437500000Hz_09-38-56_03-05-2023.wav", None, local),
    ];
    for (name, start, local) in names {
        let info = info(wav_with(&[], &noise(2000, 0.1, 1), IQ_RATE_HZ), name).expect(name);
        let utc = info.start.map(|start| start.to_string());
        assert_eq!(
            (info.centre_hz, utc.as_deref(), info.local_start.as_deref()),
            (Some(437.5e6), start, local),
            "{name}"
        );
    }
    let headerless = [
        ("g001_433.92M_250k.cu8", 250_000, Some(433.92e6)),
        ("ISS 145.825MHz 2.4Msps.CS8", 2_400_000, Some(145.825e6)),
        ("iq_1848305_57600.raw", 57_600, None),
    ];
    for (name, rate_hz, centre_hz) in headerless {
        // These samples begin as an MP3 does.
        let info = info([0xff, 0xfb].repeat(100), name).expect(name);
        assert_eq!((info.rate_hz, info.centre_hz), (rate_hz, centre_hz));
    }
}

#[test]
fn audio_from_an_sdr_program_stays_audio() {
    let audio = audio_of(&hello());
    let beside = |other: &[f32]| -> Vec<f32> {
        audio
            .iter()
            .zip(other)
            .flat_map(|(a, b)| [*a, *b])
            .collect()
    };
    let (same, stereo) = (beside(&audio), beside(&noise(audio.len(), 0.5, 1)));
    let files = [
        (
            "HDSDR_20230503_073856Z_437500kHz_AF.wav",
            wav_with(&binary_auxi(), &stereo, RATE_HZ),
        ),
        (
            "audio_437500000Hz_09-38-56_03-05-2023.wav",
            wav_with(&[], &stereo, RATE_HZ),
        ),
        (
            "SDRuno_20230503_093856_437500000Hz.wav",
            wav_with(&[], &stereo, RATE_HZ),
        ),
        ("from-iq.wav", wav_with(&[], &stereo, RATE_HZ)),
        (
            "03-May-2023 093856.123 437.500MHz.wav",
            wav_with(&xml_auxi(""), &same, RATE_HZ),
        ),
    ];
    for (name, file) in files {
        let mut decoder = open(file, name, &IqOptions::default()).unwrap();
        assert_eq!(records(&mut decoder).len(), 1, "{name}");
        assert_eq!(decoder.iq(), None, "{name}");
    }
}

#[test]
fn the_signal_or_the_rate_can_show_a_file_to_be_iq() {
    let mut decoder = open(
        wav_with(&[], &signal(), IQ_RATE_HZ),
        "a.wav",
        &IqOptions::default(),
    )
    .unwrap();
    assert_eq!(decoder.iq(), None);
    assert_eq!(records(&mut decoder).len(), 1);
    assert!(decoder.iq().is_some());
    assert!(info(wav_with(&[], &[0.0; 200], 2_400_000), "a.wav").is_some());
}

#[test]
fn a_frequency_tunes_even_with_i_and_q_swapped() {
    let swapped: Vec<_> = signal()
        .chunks(2)
        .flat_map(|pair| [pair[1], pair[0]])
        .collect();
    let count = |parts: &[f32], frequency_hz| {
        let mut options = IqOptions::default();
        options.frequency_hz = Some(frequency_hz);
        let file = wav_with(&binary_auxi(), parts, IQ_RATE_HZ);
        open(file, "", &options).map(|mut decoder| records(&mut decoder).len())
    };
    assert_eq!(count(&signal(), 437_515_000.0).unwrap(), 1);
    assert_eq!(count(&signal(), 15_000.0).unwrap(), 1);
    assert_eq!(count(&swapped, 437_515_000.0).unwrap(), 1);
    assert_says(
        &count(&swapped, 145.8e6).unwrap_err().to_string(),
        "holds 437.4760 to 437.5240 MHz",
    );
}

#[test]
fn what_is_unknown_or_wrong_is_named() {
    let (mut said, none) = (IqOptions::default(), IqOptions::default());
    said.is_iq = true;
    let samples = || vec![0x80; 1000];
    let cases = [
        (samples(), "a.cu8", &none, "does not give the sample rate"),
        (
            samples(),
            "a_250k.bin",
            &said,
            "does not give the sample format",
        ),
        (
            samples(),
            "a.sigmf-data",
            &none,
            "format or the sample rate",
        ),
        (samples(), "a_20Msps.cs8", &none, "8000 to 10000000 Hz"),
        (
            samples(),
            "a.sigmf-data",
            &with_meta(meta("cf16")),
            "not a datatype",
        ),
        (
            samples(),
            "a.sigmf-data",
            &with_meta("{".into()),
            "not JSON",
        ),
        (meta("cu8"), "a.sigmf-meta", &none, "with its .sigmf-data"),
        (
            tar(&[("a.txt", b"hello")]),
            "a.tar",
            &none,
            "no whole SigMF recording",
        ),
        (
            wav::encode(&[0.0; 100], RATE_HZ),
            "a.wav",
            &said,
            "two channels",
        ),
        (Vec::new(), "a.cu8", &none, "empty"),
    ];
    for (file, name, options, words) in cases {
        assert_says(
            &open(file, name, options).err().expect(words).to_string(),
            words,
        );
    }
    (said.format, said.rate_hz) = (Some(IqFormat::Cu8), Some(250_000));
    assert_eq!(
        open(samples(), "a.bin", &said)
            .unwrap()
            .iq()
            .unwrap()
            .duration_s,
        Some(0.002)
    );
}

#[test]
fn a_reader_seeks_and_keeps_within_a_datasets_header_and_trailer() {
    let meta = br#"{"global": {"core:datatype": "cf32_le", "core:sample_rate": 10000, "core:dataset": "b.dat", "core:trailing_bytes": 80},
        "captures": [{"core:sample_start": 0, "core:header_bytes": 5}]}"#;
    let ramp: Vec<f32> = (0..40_000u16).map(f32::from).collect();
    let file = [&[1; 5][..], &stored(&ramp, f32::to_le_bytes), &[1; 80]].concat();
    let mut reader = IqReader::open(Source::bytes(file), "b.dat", &with_meta(meta.into())).unwrap();
    reader.seek(1.5);
    let read = std::iter::from_fn(|| reader.next_samples().map(<[Sample]>::to_vec));
    let read: Vec<_> = read
        .flatten()
        .flat_map(|sample| [sample.re, sample.im])
        .collect();
    assert_eq!(read, ramp[30_000..]);
    assert_eq!(iq::sigmf_data_name("x/a.sigmf-meta", meta), "x/b.dat");
    assert_eq!(
        iq::sigmf_data_name("x/a.sigmf-meta", br#"{"global": {"core:dataset": "../b"}}"#),
        "x/a.sigmf-data"
    );
    assert_eq!(
        iq::sigmf_meta_name("x/a.sigmf-data").unwrap(),
        "x/a.sigmf-meta"
    );
}

#[test]
fn damaged_headers_and_odd_names_never_panic() {
    let description = meta("cu8");
    let files = [
        wav_with(&binary_auxi(), &[0.1; 20], IQ_RATE_HZ),
        wav_with(
            &xml_auxi(r#"CurrentTimeUTC="03-05-2023 07:38:56""#),
            &[0.1; 20],
            IQ_RATE_HZ,
        ),
        tar(&[("a.sigmf-meta", &description), ("a.sigmf-data", &[1; 20])]),
    ];
    let names = [
        "03-May-2023 093856.123 437.500MHz.cu8",
        "2023-05-03_07-38-56-250_48000SPS_4Hz.cs8",
        "gqrx_20230503_073856_4_48000_fc.raw",
    ];
    let (mut random, mut opened) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..3000 {
        let mut file = files[round % 3].clone();
        let mut name: Vec<_> = names[round / 3 % 3].chars().collect();
        for _ in 0..random.usize(1..6) {
            let (at, letter) = (random.usize(..file.len()), random.usize(..name.len()));
            file[at] = random
                .choice([0, 0x80, 0xff, b'9', b'"', b'x', b'L'])
                .unwrap();
            name[letter] = random.choice(['é', '9', '_', '.', 'ß']).unwrap();
        }
        if let Ok(mut reader) = IqReader::open(
            Source::bytes(file),
            &String::from_iter(name),
            &IqOptions::default(),
        ) {
            opened += 1;
            while reader.next_samples().is_some() {}
        }
    }
    assert!(opened > 1000, "{opened}");
}
