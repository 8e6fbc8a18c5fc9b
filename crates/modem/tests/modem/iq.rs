//! Signals in a band of I and Q. They are put on their carriers here, apart from the crate's modulator.

use std::f64::consts::TAU;
use std::sync::Arc;

use beaconscope_modem::iq::{Emission, Heard, Modulator, Receiver, Sample, Tuning};
use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Event, Link, Settings, Transmission, cw, sstv};

use crate::support::{gaussian, gen_packets, peer, recording};

const RATE_HZ: u32 = 48_000;
/// The steepest Doppler shift of a low pass at 437 MHz.
const DRIFT_HZ_PER_S: f64 = -150.0;

fn frame(number: u8) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(number.into());
    let header = hex::decode("86a240404040e09c60868298986103f0").unwrap();
    [header, (0..60).map(|_| random.u8(..)).collect()].concat()
}

fn turning(hz: impl Iterator<Item = f64>, rate_hz: u32) -> impl Iterator<Item = Sample> {
    hz.scan(0.0, move |turns: &mut f64, hz| {
        *turns = (*turns + hz / f64::from(rate_hz)).fract();
        Some(Sample::cis((TAU * *turns) as f32))
    })
}

fn fm(audio: &[f32], deviation_hz: f64, rate_hz: u32) -> Vec<Sample> {
    let peak = audio.iter().copied().fold(0.0, f32::max);
    let hz = audio.iter().map(|x| f64::from(x / peak) * deviation_hz);
    turning(hz, rate_hz).collect()
}

/// A burst of power 1 about 0 Hz.
fn burst(link: &str, packet: &[u8], rate_hz: u32) -> Vec<Sample> {
    let link: Link = link.parse().unwrap();
    if link.modulation() == beaconscope_modem::Modulation::Bpsk {
        let symbols = link.encode(packet, 40, 4).unwrap().symbols;
        let samples = (rate_hz / link.baud()) as usize;
        let held = |&one: &bool| vec![Sample::from(if one { 1.0 } else { -1.0 }); samples];
        return symbols.iter().flat_map(held).collect();
    }
    let audio = Transmitter::for_link(link, rate_hz)
        .unwrap()
        .modulate(packet);
    fm(
        &audio,
        3500.0_f64.max(0.3 * f64::from(link.baud())),
        rate_hz,
    )
}

/// Noise of power 1 in 48 kHz, and what is added to it.
struct Band {
    rate_hz: u32,
    samples: Vec<Sample>,
}

impl Band {
    fn new(rate_hz: u32, seconds: f64) -> Self {
        let mut random = fastrand::Rng::with_seed(3);
        let deviation = (f64::from(rate_hz) / 96_000.0).sqrt();
        let mut part = || (deviation * gaussian(&mut random)) as f32;
        let samples =
            (0..(seconds * f64::from(rate_hz)) as usize).map(|_| Sample::new(part(), part()));
        Self {
            rate_hz,
            samples: samples.collect(),
        }
    }

    /// Adds a signal at a second, this far over the noise in 12.5 kHz. It drifts from its offset at second 0.
    fn add(&mut self, signal: &[Sample], at_s: f64, snr_db: f32, offset_hz: f64, drift: f64) {
        let rate_hz = f64::from(self.rate_hz);
        let first = (at_s * rate_hz) as usize;
        let hz = (first..).map(|n| offset_hz + drift * n as f64 / rate_hz);
        let gain = (10_f32.powf(snr_db / 10.0) * 12.5 / 48.0).sqrt();
        let moved = signal.iter().zip(turning(hz, self.rate_hz));
        for (sum, (sample, turn)) in self.samples[first..].iter_mut().zip(moved) {
            *sum += sample * turn * gain;
        }
    }

    fn hear(&self, tuning: Tuning, chunk: usize) -> Vec<Heard> {
        let mut receiver = Receiver::new(self.rate_hz, &Settings::default()).unwrap();
        receiver.tune(tuning);
        let chunks = self.samples.chunks(chunk);
        let mut heard: Vec<Heard> = chunks.flat_map(|chunk| receiver.push(chunk)).collect();
        heard.extend(receiver.finish());
        heard
    }

    fn search(&self) -> Vec<Heard> {
        self.hear(Tuning::search(), 10_000)
    }
}

fn packets(heard: &[Heard]) -> Vec<Vec<u8>> {
    let bytes = |heard: &Heard| match &heard.event {
        Event::Frame(frame) => Some(frame.bytes.clone()),
        _ => None,
    };
    heard.iter().filter_map(bytes).collect()
}

fn morse(heard: &[Heard]) -> Vec<&str> {
    let texts = heard.iter().filter_map(|heard| match &heard.event {
        Event::Cw(cw::Event::Finished(message)) => Some(&message.text[..]),
        _ => None,
    });
    texts.filter(|text| !text.is_empty()).collect()
}

/// A carrier that is keyed with "TEST DE" at 20 words a minute.
fn keyed(rate_hz: u32) -> Vec<Sample> {
    let dots = "===...=...=.=.=...===.......===.=.=...=".chars();
    let dot = |key| vec![Sample::from(f32::from(key == '=')); rate_hz as usize * 6 / 100];
    dots.flat_map(dot).collect()
}

#[test]
fn weak_bursts_of_each_modulation_are_followed_through_the_steepest_doppler_shift() {
    // Dire Wolf, tuned perfectly, needs about 7.5 dB for the first and 11 dB for the second.
    for (link, snr_db) in [
        ("afsk1200", 3.5),
        ("fsk9600", 9.0),
        ("bpsk1200/g3ruh", -2.0),
        ("fsk4800/ax100", 6.5),
        ("bpsk9600", 8.0),
    ] {
        let sent: Vec<Vec<u8>> = (0..8).map(frame).collect();
        let mut band = Band::new(RATE_HZ, 12.5);
        for (number, packet) in (0..).zip(&sent) {
            let at_s = 0.3 + 1.5 * f64::from(number);
            band.add(
                &burst(link, packet, RATE_HZ),
                at_s,
                snr_db,
                6000.0,
                DRIFT_HZ_PER_S,
            );
        }
        let heard = band.search();
        assert_eq!(packets(&heard), sent, "{link}");
        assert_eq!(morse(&heard), [""; 0], "{link}");
        for Heard {
            event, offset_hz, ..
        } in heard
        {
            if let Event::Frame(frame) = event {
                let true_hz = 6000.0 + DRIFT_HZ_PER_S * frame.end as f64 / 48_000.0;
                assert!((offset_hz - true_hz).abs() < 400.0, "{link}: {offset_hz}");
            }
        }
    }
}

#[test]
fn a_strong_carrier_that_stays_on_is_one_signal_and_no_miss() {
    let transmitter = Transmitter::for_link("afsk1200".parse().unwrap(), RATE_HZ).unwrap();
    let pause = vec![0.0; 30_000];
    let audio = [1, 2, 3, 4].map(|number| [pause.clone(), transmitter.modulate(&frame(number))]);
    let mut band = Band::new(RATE_HZ, 6.5);
    let signal = fm(&[audio.concat().concat(), pause].concat(), 2000.0, RATE_HZ);
    band.add(&signal, 0.0, 40.0, 9000.0, 0.0);
    let heard = band.search();
    assert_eq!(packets(&heard), [1, 2, 3, 4].map(frame));
    assert_eq!(heard.len(), 4, "{heard:?}");
    assert!(
        heard
            .iter()
            .all(|own| (own.offset_hz - 9000.0).abs() < 50.0)
    );
}

#[test]
fn a_comb_of_spurs_does_not_crowd_out_a_burst() {
    let mut band = Band::new(192_000, 2.5);
    let steady = vec![Sample::ONE; band.samples.len()];
    for spur in -12..12 {
        for beside_hz in [0.0, 600.0] {
            band.add(
                &steady,
                0.0,
                -8.0,
                7100.0 * f64::from(spur) + beside_hz + 300.0,
                0.0,
            );
        }
    }
    band.add(
        &burst("afsk1200", &frame(1), 192_000),
        1.2,
        20.0,
        -48_000.0,
        0.0,
    );
    let heard = band.search();
    assert_eq!(packets(&heard), [frame(1)]);
    let is_tuned = |own: &Heard| {
        matches!(own.event, Event::Frame(_)) && (own.offset_hz + 48_000.0).abs() < 200.0
    };
    assert!(heard.iter().any(is_tuned));
}

/// Four signals at once, a spike at the centre, and a birdie.
fn busy_band() -> Band {
    let rate_hz = 240_000;
    let mut band = Band::new(rate_hz, 4.0);
    band.add(
        &burst("afsk1200", &frame(1), rate_hz),
        0.5,
        45.0,
        -80_000.0,
        50.0,
    );
    band.add(
        &burst("bpsk1200", &frame(2), rate_hz),
        0.9,
        3.0,
        31_000.0,
        DRIFT_HZ_PER_S,
    );
    band.add(
        &burst("fsk38400", &frame(3), rate_hz),
        2.5,
        22.0,
        -20_000.0,
        0.0,
    );
    band.add(&keyed(rate_hz), 0.8, 0.0, 60_000.0, DRIFT_HZ_PER_S);
    let steady = vec![Sample::ONE; band.samples.len()];
    band.add(&steady, 0.0, 25.0, 0.0, 0.0);
    band.add(&steady, 0.0, 10.0, 100_000.0, 0.0);
    band
}

#[test]
fn every_signal_in_a_busy_band_is_heard_once_however_the_stream_is_cut() {
    let band = busy_band();
    let heard = band.search();
    assert_eq!(packets(&heard), [1, 2, 3].map(frame));
    assert_eq!(morse(&heard), ["TEST DE"]);
    assert_eq!(band.hear(Tuning::search(), 777), heard);
}

#[test]
fn swapped_and_unequal_channels_are_heard_too() {
    let mut band = busy_band();
    for sample in &mut band.samples {
        *sample = Sample::new(sample.im, 1.05 * sample.re);
    }
    let heard = band.search();
    assert_eq!(packets(&heard), [1, 2, 3].map(frame));
    assert_eq!(morse(&heard), ["TEST DE"]);

    let tuning = Tuning::at(60_000.0);
    assert_eq!(morse(&band.hear(tuning.clone(), 9999)), [""; 0]);
    assert_eq!(morse(&band.hear(tuning.or_swapped(), 9999)), ["TEST DE"]);
}

#[test]
fn a_predicted_course_is_followed_and_is_not_applied_twice() {
    // This moves too fast to be followed from the signal alone.
    let (start_hz, drift) = (56_000.0, -3000.0);
    let course = Tuning::along(
        0.0,
        1.0,
        (0..5).map(|s| start_hz + drift * f64::from(s)).collect(),
    );
    let mut band = Band::new(240_000, 3.0);
    band.add(
        &burst("bpsk1200", &frame(1), 240_000),
        0.5,
        0.0,
        start_hz,
        drift,
    );
    band.add(
        &burst("afsk1200", &frame(2), 240_000),
        0.5,
        20.0,
        -50_000.0,
        0.0,
    );
    assert_eq!(packets(&band.hear(course, 9999)), [frame(1)]);

    let course = Tuning::along(0.0, 1.0, vec![9000.0, 8850.0, 8700.0]);
    let mut corrected = Band::new(RATE_HZ, 2.0);
    corrected.add(&burst("afsk1200", &frame(3), RATE_HZ), 0.5, 8.0, 300.0, 0.0);
    assert_eq!(packets(&corrected.hear(course, 9999)), [frame(3)]);
}

#[test]
fn a_picture_outlasts_a_fade() {
    let mode: sstv::Mode = "robot36".parse().unwrap();
    let grey = vec![180; 3 * mode.width() * mode.height()];
    let picture = sstv::Picture::new(mode.width(), mode.height(), grey).unwrap();
    let sent = Transmission::picture(Arc::new(picture), mode, RATE_HZ).unwrap();
    let mut signal = fm(&sent.samples().collect::<Vec<_>>(), 4000.0, RATE_HZ);
    signal[480_000..960_000].fill(Sample::ZERO);
    let mut band = Band::new(RATE_HZ, 39.0);
    band.add(&signal, 0.5, 15.0, 3000.0, DRIFT_HZ_PER_S);

    let heard = band.search();
    let pictures = heard.iter().filter_map(|heard| match &heard.event {
        Event::Sstv(sstv::Event::Finished(reception)) => Some(reception),
        _ => None,
    });
    let [reception] = Vec::from_iter(pictures).try_into().unwrap();
    let last_rows = reception.picture.rgb().iter().rev().take(30_000);
    assert!(last_rows.filter(|level| level.abs_diff(180) < 20).count() > 28_000);
    assert_eq!(morse(&heard), [""; 0]);
}

#[test]
fn dire_wolfs_frames_are_heard_on_a_carrier() {
    for options in ["-B 1200", "-B 9600"] {
        let Some(audio) = gen_packets(options) else {
            return;
        };
        let mut band = Band::new(RATE_HZ, 4.5);
        band.add(
            &fm(&audio, 3000.0, RATE_HZ),
            0.2,
            12.0,
            -7000.0,
            DRIFT_HZ_PER_S,
        );
        assert_eq!(packets(&band.search()).len(), 4, "{options}");
    }
}

#[test]
fn a_real_recording_gives_every_packet() {
    let Some(path) = recording("sky/orbicraft-z.wav") else {
        return;
    };
    let file = std::fs::read(&path).unwrap();
    let Some(floats) = peer("sox", &["-t", "wav", "-", "-t", "f32", "-L", "-"], &file) else {
        return;
    };
    let pairs = floats.as_chunks::<4>().0.as_chunks::<2>().0.iter();
    let sample = |&[i, q]: &[[u8; 4]; 2]| Sample::new(f32::from_le_bytes(i), f32::from_le_bytes(q));
    let band = Band {
        rate_hz: RATE_HZ,
        samples: pairs.map(sample).collect(),
    };
    let listed = std::fs::read_to_string(path.with_extension("frames")).unwrap();
    let listed: Vec<&str> = listed.lines().skip(1).collect();
    assert_eq!(
        Vec::from_iter(packets(&band.search()).iter().map(hex::encode)),
        listed
    );
}

#[test]
fn times_stay_right_after_a_gap_and_the_modulator_is_heard() {
    let link: Link = "bpsk1200".parse().unwrap();
    let audio = Transmitter::for_link(link, RATE_HZ)
        .unwrap()
        .modulate(&frame(1));
    let padded = [audio, vec![0.0; 4800]].concat();
    let samples = Modulator::new(Emission::Sideband, RATE_HZ, 96_000).push(&padded, 20_000.0);
    let mut receiver = Receiver::new(96_000, &Settings::default()).unwrap();
    let mut heard = receiver.push(&samples);
    heard.extend(receiver.skip(960_000));
    heard.extend(receiver.push(&samples));
    heard.extend(receiver.finish());

    let [Event::Frame(first), Event::Frame(second)] = [&heard[0].event, &heard[1].event] else {
        panic!("{heard:?}");
    };
    assert!((second.start - first.start).abs_diff(960_000 + samples.len() as u64) < 100);
    assert!((heard[0].offset_hz - 21_500.0).abs() < 30.0);
}

#[test]
fn noise_silence_and_nonsense_give_nothing() {
    assert_eq!(Band::new(RATE_HZ, 30.0).search(), []);
    for rate_hz in [8000, 11_025, 250_001] {
        let mut band = Band::new(rate_hz, 2.0);
        let odd = [0.0, f32::NAN, f32::INFINITY, f32::MAX, 9e4, 1e-40];
        for (piece, value) in band.samples.chunks_mut(rate_hz as usize / 4).zip(odd) {
            piece.fill(Sample::new(value, -value));
        }
        let courses = [vec![], vec![f64::NAN], vec![1e300, -1e300], vec![3990.0]];
        for course in courses {
            let heard = band.hear(Tuning::along(f64::NAN, 0.0, course).or_swapped(), 999);
            assert_eq!((packets(&heard).len(), morse(&heard).len()), (0, 0));
        }
    }
    assert!(Receiver::new(100, &Settings::default()).is_err());
}
