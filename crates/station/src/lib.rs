//! A ground station as a library: audio and frame logs in, records and exports out.
//!
//! A [`FileDecoder`] takes any supported file, and a [`LiveDecoder`] takes samples. Both give
//! [`Record`]s, which keep what was heard raw. [`Record::describe`] reads one, and [`export`]
//! writes them for other programs.
//!
//! ```
//! use beaconscope_station::telemetry::Library;
//! use beaconscope_station::{Event, FileDecoder, FileOptions, IqDecoder, Source};
//!
//! let library = Library::new();
//! let source = Source::bytes("[0.3] N0CALL>CQ:hello\n"); // or Source::seekable(File::open(..)?)
//! let mut decoder = FileDecoder::open(source, &FileOptions::default())?;
//! let mut texts = Vec::new();
//! while let Some(events) = decoder.step(&library)? {
//!     for event in events {
//!         if let Event::Record(record) = event {
//!             texts.push(record.describe(&library).text);
//!         }
//!     }
//! }
//! assert_eq!(texts, ["hello"]);
//! # Ok::<(), beaconscope_station::Error>(())
//! ```

#![warn(missing_docs)]

pub mod aprs;
mod audio;
mod backup;
pub mod compose;
mod decode;
mod describe;
mod dissection;
mod error;
pub mod export;
pub mod iq;
pub mod limits;
mod logs;
mod meter;
pub mod picture;
mod record;
mod serial;
pub mod sids;
mod sniff;
mod source;
pub mod text;
pub mod time;
pub mod wav;

pub use beaconscope_ax25 as ax25;
pub use beaconscope_modem as modem;
#[cfg(feature = "sim")]
pub use beaconscope_sim as sim;
pub use beaconscope_telemetry as telemetry;
pub use jiff::Timestamp;

pub use audio::{AudioInfo, AudioReader, Mixer, read_clip};
pub use backup::{Backup, BackupPass, BackupWriter};
pub use decode::{Event, FileDecoder, FileOptions, IqDecoder, LiveDecoder, Missed, decode_samples};
pub use describe::{Description, safe_text};
pub use dissection::{Checksum, Dissection, Header, Part, PartKind};
pub use error::Error;
pub use logs::{Imported, read_text};
pub use meter::{
    BandSpectrogram, Diagnosis, Finding, Level, Overview, Rows, Spectrogram, WholeWaterfall,
};
pub use record::{Content, FrameRecord, Morse, PayloadRecord, Picture, Record, Signal};
pub use source::Source;
