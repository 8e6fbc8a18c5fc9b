//! Audio at 9600 Hz to SSTV events.
//!
//! A picture begins when a train of sync pulses is found. A header before it says which row the
//! train begins at, and lets a shorter train suffice.

use std::ops::Range;

use num_complex::Complex32;

use super::Event;
use super::discriminator::MARGIN;
use super::incoming::Incoming;
use super::mode::{BLACK_HZ, HEADER_MS, WHITE_HZ};
use super::pulses::{PulseFinder, Train};
use super::tape::{BLOCK, PER_MS, Tape, pitch_hz, seconds};
use super::vis::{Announcement, VisDetector};

/// How many pulses make a train: with a header that they are in step with, and without.
const ANNOUNCED_PULSES: usize = 3;
const UNANNOUNCED_PULSES: usize = 7;
/// A header's end is known to 5 ms, and some programs leave out Scottie's opening pulse of 9 ms.
const HEADER_SLACK_MS: f64 = 20.0;
/// A header holds good for this long, and the tape keeps as much, in case a fade follows it.
const MEMORY_MS: f64 = 30_000.0;

pub(crate) struct Decoder {
    tape: Tape,
    vis: VisDetector,
    pulses: PulseFinder,
    header: Option<Announcement>,
    /// The best train so far, and where it was found. Other tunings get a moment to better it.
    candidate: Option<(Train, i64)>,
    picture: Option<Incoming>,
    last_picture_s: Range<f64>,
    last_frame_s: f64,
}

impl Decoder {
    pub(crate) fn new() -> Self {
        Self {
            tape: Tape::new(),
            vis: VisDetector::default(),
            pulses: PulseFinder::new(),
            header: None,
            candidate: None,
            picture: None,
            last_picture_s: 0.0..0.0,
            last_frame_s: f64::NEG_INFINITY,
        }
    }

    /// Says when a frame began. A beacon may repeat at the very period of a mode's lines, so a
    /// train with a frame in it needs a header.
    pub(crate) fn note_frame(&mut self, start_s: f64) {
        self.last_frame_s = start_s;
    }

    pub(crate) fn push(&mut self, mut audio: &[f32], events: &mut Vec<Event>) {
        while self.tape.record(&mut audio) {
            self.take_block(events);
        }
    }

    pub(crate) fn finish(&mut self, events: &mut Vec<Event>) {
        let end = (self.tape.end() + BLOCK as i64) as f64;
        self.push(&[0.0; 2 * (3 * BLOCK + MARGIN)], events);
        self.end_picture(end, events);
    }

    /// When the latest picture began, and up to when it has been heard.
    pub(crate) fn picture_s(&self) -> Range<f64> {
        self.picture
            .as_ref()
            .map_or(self.last_picture_s.clone(), |picture| {
                seconds(picture.start)..seconds(picture.heard_until)
            })
    }

    fn take_block(&mut self, events: &mut Vec<Event>) {
        let now = self.tape.end();
        if let Some(code) = self.vis.listen(&self.tape) {
            let start = code.end - HEADER_MS * PER_MS;
            self.end_picture(start, events);
            self.pulses.clear();
            self.header = code.announcement();
            if self.header.is_none() {
                let (vis, start_s) = (code.vis, seconds(start));
                events.push(Event::Unsupported { vis, start_s });
            }
        }
        self.header
            .take_if(|header| now as f64 - header.end > MEMORY_MS * PER_MS);
        for train in self.pulses.listen(&self.tape) {
            if self
                .candidate
                .is_none_or(|(best, _)| train.strength > best.strength)
                && self.is_wanted(&train)
            {
                self.candidate = Some((train, now));
            }
        }
        if let Some((train, _)) = self.candidate.take_if(|(_, found)| *found < now) {
            self.follow(train, events);
        }
        if self
            .picture
            .as_mut()
            .is_some_and(|picture| !picture.advance(&self.tape, events))
        {
            self.end_picture(now as f64, events);
            self.pulses.clear();
        }
        let remembered = now - (MEMORY_MS * PER_MS) as i64;
        self.tape.release(
            self.picture
                .as_ref()
                .map_or(remembered, |picture| remembered.min(picture.start as i64))
                - 2 * MARGIN as i64,
        );
    }

    fn is_wanted(&self, train: &Train) -> bool {
        let header = self.header.filter(|header| header.mode == train.mode);
        let announced =
            header.is_some_and(|header| header.place(train).1.abs() < HEADER_SLACK_MS * PER_MS);
        train.pulses
            >= if announced {
                ANNOUNCED_PULSES
            } else {
                UNANNOUNCED_PULSES
            }
            && self.picture.as_ref().is_none_or(Incoming::is_lost)
            && (announced
                || self.last_frame_s < seconds(train.first) && carries_video(&self.tape, train))
    }

    fn follow(&mut self, mut train: Train, events: &mut Vec<Event>) {
        train.tuning_hz = super::sync::tuning_hz(&self.tape, &train);
        self.pulses.clear();
        match &mut self.picture {
            Some(picture) if picture.is_continued_by(&train) => picture.realign(train),
            _ => {
                self.end_picture(train.first, events);
                let header = self
                    .header
                    .take()
                    .filter(|header| header.mode == train.mode);
                self.tape.reserve(train.mode.duration_s());
                self.picture = Some(Incoming::new(&self.tape, train, header, events));
            }
        }
    }

    fn end_picture(&mut self, end: f64, events: &mut Vec<Event>) {
        if let Some(picture) = self.picture.take() {
            let reception = picture.finish(&self.tape, end);
            self.last_picture_s = reception.start_s..reception.end_s;
            events.push(Event::Finished(reception));
        }
    }
}

/// Whether the tone goes on between the pulses, between black and white. Mere beeps have silence there.
fn carries_video(tape: &Tape, train: &Train) -> bool {
    let width = (train.mode.sync_ms() * PER_MS) as usize;
    let (mut pulse_power, mut line_power, mut turned) = (0.0, 0.0, Complex32::ZERO);
    for line in 0..train.pulses - 1 {
        let samples = tape.cut(
            (train.first + line as f64 * train.period) as i64 - width as i64 / 2,
            train.period as usize,
        );
        let (pulse, video) = samples.split_at(width);
        let power = |samples: &[Complex32]| {
            samples.iter().map(|z| z.norm_sqr()).sum::<f32>() / samples.len() as f32
        };
        pulse_power += power(pulse);
        line_power += power(video);
        turned += video
            .windows(3)
            .map(|three| three[2] * three[0].conj())
            .sum::<Complex32>()
            / video.len() as f32;
    }
    // De-emphasis leaves white 6 dB under the pulses, and a narrow filter less still.
    line_power > 0.1 * pulse_power
        && turned.norm() > 0.2 * line_power
        && (BLACK_HZ - 100.0..WHITE_HZ + 100.0)
            .contains(&(pitch_hz(turned.arg() / 2.0) - train.tuning_hz))
}
