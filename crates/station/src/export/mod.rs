//! Records as files that other programs read.

mod csv;
mod format;
mod influx;
mod json;
mod notes;
mod pcap;
mod text;

use std::collections::BTreeMap;
use std::io::{self, Write};

pub use csv::csv_cell;
pub(crate) use csv::{DOUBTFUL, SIMULATED};
pub use format::Format;
pub(crate) use influx::PREFIX as INFLUX_PREFIX;
pub use json::write_json_line;
pub use notes::{Note, Shortfall};

use crate::ax25::{kiss, tnc2};
use crate::telemetry::{AprsScaling, Library};
use crate::{Description, Record, logs};

/// Choices that some formats have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Puts repaired frames in a SatNOGS export. That database cannot mark them.
    pub include_repaired: bool,
    /// Puts a comment with a frame's bytes before each TNC2 line that cannot hold them all.
    pub exact: bool,
}

/// A whole export.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Exported {
    /// The file.
    pub bytes: Vec<u8>,
    /// What the file lacks, for the user to see.
    pub notes: Vec<String>,
}

/// Exports records, reading their values with `library`.
pub fn to_bytes<'a>(
    records: impl IntoIterator<Item = &'a Record>,
    format: Format,
    options: Options,
    library: &Library,
) -> Exported {
    let mut bytes = Vec::new();
    let mut exporter = Exporter::new(&mut bytes, format, options);
    let notes = records
        .into_iter()
        .try_for_each(|record| exporter.add(record, library))
        .and_then(|()| exporter.finish())
        .expect("memory takes any write");
    Exported { bytes, notes }
}

/// Writes records as they come, and holds none of them.
pub struct Exporter<W: Write> {
    writer: W,
    format: Format,
    options: Options,
    include_doubtful: bool,
    include_simulated: bool,
    simulated: bool,
    started: bool,
    last_frame: Vec<u8>,
    scaling: AprsScaling,
    shortfalls: BTreeMap<Shortfall, u64>,
}

impl<W: Write> Exporter<W> {
    /// An exporter that has written nothing yet.
    pub fn new(writer: W, format: Format, options: Options) -> Self {
        Self {
            writer,
            format,
            options,
            include_doubtful: false,
            include_simulated: false,
            simulated: false,
            started: false,
            last_frame: Vec::new(),
            scaling: AprsScaling::default(),
            shortfalls: BTreeMap::new(),
        }
    }

    /// Writes doubtful frames too.
    pub fn include_doubtful(&mut self, include: bool) {
        self.include_doubtful = include;
    }

    /// Puts simulated frames in a SatNOGS export too.
    pub fn include_simulated(&mut self, include: bool) {
        self.include_simulated = include;
    }

    /// Says whether the records that follow are simulated, even if they do not say so themselves.
    pub fn set_simulated(&mut self, simulated: bool) {
        self.simulated = simulated;
    }

    /// The writer, for a caller that takes the export from it in pieces.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.writer
    }

    /// Reads a record as far as the format needs, with the APRS scaling of the records before it.
    pub fn describe(&mut self, record: &Record, library: &Library) -> Description {
        if !self.format.describes() {
            return Description::default();
        }
        let mut description = record.describe(library);
        if !record.is_doubtful() {
            description.scale(&mut self.scaling);
        }
        description
    }

    /// [Describes](Self::describe) and [writes](Self::write) one record.
    pub fn add(&mut self, record: &Record, library: &Library) -> io::Result<()> {
        let description = self.describe(record, library);
        self.write(record, &description)
    }

    /// Writes one record, or counts it as left out.
    pub fn write(&mut self, record: &Record, description: &Description) -> io::Result<()> {
        self.start()?;
        let marked = (self.simulated && !record.simulated).then(|| Record {
            simulated: true,
            ..record.clone()
        });
        let record = marked.as_ref().unwrap_or(record);
        if let Some(reason) = self.reason_to_leave_out(record) {
            self.count(reason, true);
            return Ok(());
        }
        match self.format {
            Format::Text => text::write(&mut self.writer, record, description),
            Format::Json => json::write(&mut self.writer, record, description),
            Format::Csv => csv::write(&mut self.writer, record, description),
            Format::Influx => {
                self.count(untimed(record), record.time.is_none());
                influx::write(&mut self.writer, record, description)
            }
            _ => self.write_frame(record, record.frame_bytes().unwrap_or_default()),
        }
    }

    fn reason_to_leave_out(&self, record: &Record) -> Option<Shortfall> {
        let is_other_packet = || {
            record
                .link()
                .and(record.dissect())
                .is_some_and(|packet| !packet.is_ax25())
        };
        Some(match self.format {
            _ if record.is_doubtful() && !self.include_doubtful => Shortfall::DoubtfulLeftOut,
            format if format.describes() => return None,
            _ if record.frame_bytes().is_none() => Shortfall::NotFrames,
            Format::Tnc2 | Format::Pcap if is_other_packet() => Shortfall::NotAx25,
            Format::Satnogs if record.simulated && !self.include_simulated => {
                Shortfall::SimulatedLeftOut
            }
            Format::Satnogs if record.is_repaired() && !self.options.include_repaired => {
                Shortfall::RepairedLeftOut
            }
            _ => return None,
        })
    }

    fn count(&mut self, shortfall: Shortfall, applies: bool) {
        if applies {
            *self.shortfalls.entry(shortfall).or_default() += 1;
        }
    }

    fn write_frame(&mut self, record: &Record, frame: &[u8]) -> io::Result<()> {
        let is_inexact = self.format == Format::Tnc2 && !logs::reads_back(frame);
        let is_satnogs = self.format == Format::Satnogs;
        self.count(Shortfall::RepairedUnmarked, record.is_repaired());
        self.count(Shortfall::DoubtfulUnmarked, record.is_doubtful());
        self.count(Shortfall::Inexact, is_inexact && !self.options.exact);
        self.count(Shortfall::SimulatedIncluded, is_satnogs && record.simulated);
        self.count(untimed(record), is_satnogs && record.time.is_none());
        let out = &mut self.writer;
        match self.format {
            Format::Tnc2 => {
                if is_inexact && self.options.exact {
                    writeln!(out, "{}{}", logs::EXACT_COMMENT, hex::encode(frame))?;
                }
                writeln!(out, "{}", tnc2::format(frame))
            }
            Format::Kiss => {
                if let Some(unix_ms) = record
                    .time
                    .and_then(|time| time.as_millisecond().try_into().ok())
                {
                    out.write_all(&kiss::encode_timestamp(unix_ms))?;
                }
                out.write_all(&kiss::encode_frame(frame))
            }
            Format::Satnogs => {
                let time = record.time.map(crate::time::to_second).unwrap_or_default();
                writeln!(out, "{time}|{}", hex::encode_upper(frame))
            }
            Format::Pcap => pcap::write(out, record, frame),
            _ => {
                if logs::would_join(&self.last_frame, frame) {
                    writeln!(out)?;
                }
                frame.clone_into(&mut self.last_frame);
                writeln!(out, "{}", hex::encode(frame))
            }
        }
    }

    fn start(&mut self) -> io::Result<()> {
        match self.format {
            _ if std::mem::replace(&mut self.started, true) => Ok(()),
            Format::Csv => csv::write_title(&mut self.writer),
            Format::Pcap => pcap::write_header(&mut self.writer),
            _ => Ok(()),
        }
    }

    /// Passes on what has been written.
    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }

    /// What the export lacks so far.
    pub fn notes(&self) -> Vec<Note> {
        let note = |(&shortfall, &count)| Note { shortfall, count };
        self.shortfalls.iter().map(note).collect()
    }

    /// Ends the export, and returns notes for the user on what it lacks.
    pub fn finish(mut self) -> io::Result<Vec<String>> {
        self.start()?;
        self.flush()?;
        Ok(self.notes().iter().map(Note::to_string).collect())
    }
}

fn untimed(record: &Record) -> Shortfall {
    record
        .offset_s
        .map_or(Shortfall::NoTime, |_| Shortfall::NoStart)
}

fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// Drops digits that mean nothing.
fn rounded(value: impl Into<f64>, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value.into() * scale).round() / scale
}
