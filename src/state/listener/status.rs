//! What the receiver is doing, and what it has to say.

use beaconscope_station::{Finding, Level, Missed};

use super::Note;
use crate::browser::microphone::{Device, Input};
use crate::decoding::Dial;
use crate::state::PassId;

/// Enough to mark on a timeline.
const MISSED_KEPT: usize = 500;
/// Enough to see what is wrong with a file.
const LINES_PER_NOTE: usize = 50;
const NOTES_KEPT: usize = 40;

/// Where a stream's audio comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Microphone,
    /// An RTL-SDR.
    Dongle,
    /// A KISS TNC, which gives frames and no audio.
    Tnc,
    Simulation,
    /// A file or recording that is played aloud.
    Playback,
}

impl Source {
    /// Whether it is off the air, now.
    pub fn is_live(self) -> bool {
        matches!(self, Self::Microphone | Self::Dongle | Self::Tnc)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct FileProgress {
    pub name: String,
    pub fraction: Option<f64>,
    /// How many files come after it.
    pub waiting: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    /// Whether the browser is being asked for the input.
    pub starting: bool,
    /// Whether the input is kept between passes, so that one can begin with no click.
    pub standing_by: bool,
    pub stream: Option<(Source, PassId)>,
    pub file: Option<FileProgress>,
    pub notes: Vec<Note>,
    pub finding: Option<Finding>,
    /// The bursts of this pass that gave no frame.
    pub missed: (PassId, Vec<Missed>),
    pub devices: Vec<Device>,
    /// `None` while the microphone is off or unplugged.
    pub input: Option<Input>,
    /// Whether the input is open, yet gives no samples.
    pub stalled: bool,
    /// Whether the dongle or the TNC of a live pass is working.
    pub connected: bool,
    /// Where a stream of I and Q is tuned.
    pub dial: Option<Dial>,
    /// Whether the dongle powers its antenna socket.
    pub bias_tee: bool,
    pub recording: bool,
    pub muted: bool,
    pub pinned_hz: Option<f32>,
    /// The NORAD number of the satellite that the user says is being heard.
    pub satellite: Option<u32>,
    /// The pass of the IQ file that the waterfall shows.
    pub iq_shown: Option<PassId>,
    /// Where playing would start.
    pub cursor: Option<(PassId, f64)>,
}

impl Status {
    pub fn source(&self) -> Option<Source> {
        self.stream.as_ref().map(|(source, _)| *source)
    }

    pub fn is_live(&self) -> bool {
        self.starting || self.source().is_some_and(Source::is_live)
    }

    /// Why a live pass is hearing nothing, if its input has failed.
    pub fn outage(&self) -> Option<&'static str> {
        match self.source()? {
            Source::Microphone if self.input.is_none() => Some("No input"),
            Source::Microphone if self.stalled => Some("No audio"),
            Source::Dongle | Source::Tnc if !self.connected => Some("No radio"),
            _ => None,
        }
    }

    /// The stream that is making or playing this pass.
    pub fn source_of(&self, pass: &PassId) -> Option<Source> {
        self.stream
            .as_ref()
            .filter(|(_, id)| id == pass)
            .map(|(source, _)| *source)
    }

    /// One word, which the page shows to scripts.
    pub fn activity(&self) -> &'static str {
        match self.source() {
            _ if self.starting => "starting",
            Some(source) if source.is_live() => "live",
            _ if self.file.is_some() => "file",
            Some(_) => "playing",
            None => "idle",
        }
    }

    pub fn missed_in(&self, pass: &PassId) -> &[Missed] {
        if self.missed.0 == *pass {
            &self.missed.1
        } else {
            &[]
        }
    }

    pub(super) fn miss(&mut self, pass: &PassId, burst: Missed) {
        if self.missed.0 != *pass {
            self.missed = (pass.clone(), Vec::new());
        }
        if self.missed.1.len() == MISSED_KEPT {
            self.missed.1.remove(0);
        }
        self.missed.1.push(burst);
    }

    /// Shows a note, in place of any on the same topic.
    pub fn tell(&mut self, note: Note) {
        self.dismiss(&note.topic);
        if self.notes.len() == NOTES_KEPT {
            self.notes.remove(0);
        }
        self.notes.push(note);
    }

    /// Adds a line to the note on this topic, which is `note` if there is none yet.
    pub(super) fn warn(&mut self, note: Note, line: String) {
        if !self.notes.iter().any(|other| other.topic == note.topic) {
            self.tell(note.clone());
        }
        for shown in self
            .notes
            .iter_mut()
            .filter(|other| other.topic == note.topic)
        {
            if shown.lines.len() == LINES_PER_NOTE {
                shown.more_lines += 1;
            } else if !shown.lines.contains(&line) {
                shown.lines.push(line.clone());
            }
        }
    }

    pub fn dismiss(&mut self, topic: &str) {
        self.notes.retain(|note| note.topic != topic);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Meter {
    pub level: Level,
    pub position_s: f64,
    /// When the audio last clipped. The lamp stays lit for a while, or it could not be seen.
    clipped_at_s: Option<f64>,
}

impl Meter {
    pub(super) fn at(position_s: f64) -> Self {
        Self {
            position_s,
            ..Self::default()
        }
    }

    pub(super) fn measure(&mut self, level: Level, position_s: f64) {
        (self.level, self.position_s) = (level, position_s);
        if level.clipped {
            self.clipped_at_s = Some(position_s);
        }
    }

    pub fn is_clipping(&self) -> bool {
        const HOLD_S: f64 = 1.5;
        self.clipped_at_s
            .is_some_and(|at_s| self.position_s - at_s < HOLD_S)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::Tone;

    #[test]
    fn warnings_on_one_topic_share_a_note_of_bounded_length() {
        let mut status = Status::default();
        for line in 0..70 {
            status.warn(Note::new(Tone::Warn, "a.txt", ""), format!("line {line}"));
        }
        let [note] = &status.notes[..] else {
            panic!("{:?}", status.notes)
        };
        assert_eq!((note.lines.len(), note.more_lines), (50, 20));
        assert_eq!(note.lines[0], "line 0");
    }

    #[test]
    fn the_clipping_lamp_outlasts_the_clipping() {
        let mut meter = Meter::default();
        meter.measure(Level::of(&[1.0, -1.0]), 1.0);
        let lit = [2.0, 3.0].map(|position_s| {
            meter.measure(Level::of(&[0.1, -0.1]), position_s);
            meter.is_clipping()
        });
        assert_eq!(lit, [true, false]);
    }
}
