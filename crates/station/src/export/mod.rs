//! Records as files that other programs read.

mod csv;
mod format;
mod json;
mod pcap;
mod text;

use std::io::{self, Write};

pub use csv::csv_cell;
pub use format::Format;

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
    let mut scaling = AprsScaling::default();
    let notes = records
        .into_iter()
        .try_for_each(|record| {
            let mut description = if format.describes() {
                record.describe(library)
            } else {
                Description::default()
            };
            description.scale(&mut scaling);
            exporter.write(record, &description)
        })
        .and_then(|()| exporter.finish())
        .expect("memory takes any write");
    Exported { bytes, notes }
}

/// Writes records as they come.
pub struct Exporter<W: Write> {
    writer: W,
    format: Format,
    options: Options,
    started: bool,
    last_frame: Vec<u8>,
    shortfalls: Shortfalls,
}

/// Counts of records that the format could not hold whole.
#[derive(Default)]
struct Shortfalls {
    not_frames: u64,
    repaired_left_out: u64,
    repaired_unmarked: u64,
    undated: u64,
    inexact: u64,
}

impl<W: Write> Exporter<W> {
    /// An exporter that has written nothing yet.
    pub fn new(writer: W, format: Format, options: Options) -> Self {
        Self {
            writer,
            format,
            options,
            started: false,
            last_frame: Vec::new(),
            shortfalls: Shortfalls::default(),
        }
    }

    /// Writes one record, or counts it as left out.
    pub fn write(&mut self, record: &Record, description: &Description) -> io::Result<()> {
        self.start()?;
        match (self.format, record.frame_bytes()) {
            (Format::Text, _) => text::write(&mut self.writer, record, description),
            (Format::Json, _) => json::write(&mut self.writer, record, description),
            (Format::Csv, _) => csv::write(&mut self.writer, record, description),
            (_, None) => {
                self.shortfalls.not_frames += 1;
                Ok(())
            }
            (Format::Satnogs, _) if record.is_repaired() && !self.options.include_repaired => {
                self.shortfalls.repaired_left_out += 1;
                Ok(())
            }
            (_, Some(frame)) => self.write_frame(record, frame),
        }
    }

    fn write_frame(&mut self, record: &Record, frame: &[u8]) -> io::Result<()> {
        let out = &mut self.writer;
        self.shortfalls.repaired_unmarked += u64::from(record.is_repaired());
        match self.format {
            Format::Tnc2 => {
                match (logs::reads_back(frame), self.options.exact) {
                    (true, _) => {}
                    (false, true) => {
                        writeln!(out, "{}{}", logs::EXACT_COMMENT, hex::encode(frame))?
                    }
                    (false, false) => self.shortfalls.inexact += 1,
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
                match record.time {
                    Some(time) => write!(out, "{}", crate::time::to_second(time))?,
                    None => self.shortfalls.undated += 1,
                }
                writeln!(out, "|{}", hex::encode_upper(frame))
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

    /// Ends the export, and returns notes for the user on what it lacks.
    pub fn finish(mut self) -> io::Result<Vec<String>> {
        self.start()?;
        self.flush()?;
        let Shortfalls {
            not_frames,
            repaired_left_out,
            repaired_unmarked,
            undated,
            inexact,
        } = self.shortfalls;
        let notes = [
            (
                not_frames,
                "record",
                "left out: this format holds only frames, not Morse, pictures or bare payloads",
            ),
            (
                repaired_left_out,
                "repaired frame",
                "left out, since SatNOGS cannot mark a repair",
            ),
            (
                repaired_unmarked,
                "repaired frame",
                "included, which this format cannot mark",
            ),
            (
                undated,
                "frame",
                "written with no time, since the start of the recording is unknown",
            ),
            (
                inexact,
                "frame",
                "written without some header bits, which a TNC2 line has no place for",
            ),
        ];
        let notes = notes.into_iter().filter(|(count, ..)| *count > 0);
        Ok(notes
            .map(|(count, thing, fate)| format!("{} {fate}", counted(count, thing)))
            .collect())
    }
}

fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// Drops digits that mean nothing.
fn rounded(value: impl Into<f64>, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value.into() * scale).round() / scale
}

/// The frame's own warnings, then those of each format, named.
fn all_warnings(description: &Description) -> Vec<String> {
    let of_formats = description.telemetry.iter().flat_map(|decoded| {
        let error = decoded
            .error
            .iter()
            .filter(|error| !decoded.warnings.contains(error));
        error
            .chain(&decoded.warnings)
            .map(|warning| format!("{}: {warning}", decoded.name))
    });
    description
        .warnings
        .iter()
        .cloned()
        .chain(of_formats)
        .collect()
}
