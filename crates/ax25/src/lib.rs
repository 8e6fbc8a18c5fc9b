//! AX.25 frames and the layers around them, each in both directions. Needs `alloc`, not `std`.
//!
//! [`Frame`] builds a frame that keeps the rules. [`FrameView`] reads any bytes at all, and
//! reports the rules that they break as [`Warning`]s.
//!
//! ```
//! use beaconscope_ax25::{Frame, FrameView, hdlc, nrzi};
//!
//! let frame = Frame::ui("N0CALL-7".parse()?, "CQ".parse()?, b"hello");
//! let bits = hdlc::encode(&frame.to_bytes()?, 8, 2);
//! let levels: Vec<bool> = nrzi::encode(bits.iter().map(|bit| bit.value)).collect();
//!
//! let mut deframer = hdlc::Deframer::new();
//! let heard = nrzi::decode(levels).find_map(|bit| deframer.push(bit).into_frame()).unwrap();
//! assert_eq!(FrameView::new(&heard).info(), b"hello");
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```

#![no_std]
#![warn(missing_docs)]

extern crate alloc;

mod address;
mod control;
pub mod fcs;
mod frame;
pub mod hdlc;
pub mod kiss;
pub mod nrzi;
pub mod scrambler;
pub mod tnc2;
mod view;
mod warning;

pub use address::{Address, AddressError};
pub use control::{Control, ControlKind};
pub use frame::{Frame, FrameError};
pub use view::{Field, FieldKind, FrameView};
pub use warning::Warning;

/// The shortest frame, without its FCS: two addresses and a control byte.
pub const MIN_FRAME_LEN: usize = 2 * Address::LEN + 1;
/// The longest frame that is read or built, without its FCS.
pub const MAX_FRAME_LEN: usize = 2048;
/// The most repeaters that a frame may name.
pub const MAX_REPEATERS: usize = 8;
/// The protocol identifier for "no layer 3", which beacons use.
pub const PID_NO_LAYER_3: u8 = 0xF0;
