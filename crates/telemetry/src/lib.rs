//! Satellite telemetry formats as data: one definition decodes and encodes.
//!
//! A [`Definition`] is a TOML file that lays out a payload, or a Kaitai Struct file. A [`Library`]
//! holds the built-in definitions and any that a user adds, names a frame's satellite, and picks the
//! definition that reads the frame. It reads APRS too.
//!
//! ```
//! use beaconscope_telemetry::{Definition, Library, Values};
//!
//! let definition = Definition::parse(r#"
//!     version = 1
//!     id = "mysat"
//!     byte_order = "big"
//!     match = { prefix = "MY" }
//!     fields = [
//!         { constant = "MY" },
//!         { name = "battery", type = "u16", scale = 0.001, unit = "V" },
//!     ]
//! "#)?;
//! let encoded = definition.encode(&Values::new().with("battery", 7.8))?;
//! assert_eq!(encoded.payload, b"MY\x1e\x78");
//!
//! let mut library = Library::new();
//! library.add(definition);
//! let decoded = library.decode_payload(b"MY\x1e\x78", None);
//! assert_eq!(decoded[0].field("battery").unwrap().display(), "7.800 V");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod alarm;
mod aprs;
mod bits;
mod calibration;
mod checksum;
mod codec;
mod decoded;
mod definition;
mod environment;
mod expr;
mod field;
mod form;
mod header;
mod kaitai;
mod ksy;
mod layout;
mod library;
mod meaning;
mod numeral;
mod outline;
pub mod pictures;
mod read;
mod recognise;
mod rules;
mod syntax;

mod times;
mod transmit;
mod tree;
mod value;
mod values;
mod wire;
mod wording;
mod write;

pub use beaconscope_sky as sky;

pub use alarm::{Limit, RestartSign, Severity};
pub use aprs::AprsScaling;
pub use bits::{BitOrder, ByteOrder};
pub use decoded::Decoded;
pub use definition::Definition;
pub use field::{Field, Flag};
pub use form::{Choice, FormField, Kind};
pub use header::Header;
pub use kaitai::MAX_KAITAI_BYTES;
pub use ksy::Ksy;
pub use library::{Library, Overlap, Reading, builtin, builtins};
pub use outline::OutlineRow;
pub use rules::Check;
pub use syntax::{DefinitionError, LANGUAGE_VERSION, MAX_DEFINITION_BYTES, Scale};
pub use transmit::{Carrier, Transmit};
pub use tree::Tree;
pub use value::Value;
pub use values::Values;
pub use write::{EncodeError, Encoded, Problem};
