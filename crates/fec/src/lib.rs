//! Error-correcting codes and scramblers, each in both directions. Needs `alloc`, not `std`.
//!
//! Soft input is a log-likelihood ratio (LLR) for each bit: positive for a one, and larger when surer.
//!
//! ```
//! use beaconscope_fec::ReedSolomon;
//!
//! let code = ReedSolomon::CCSDS;
//! let mut block = [b"hello".to_vec(), code.parity(b"hello")].concat();
//! block[1] = b'a';
//! assert_eq!(code.correct(&mut block, &[]), Some(1));
//! assert_eq!(&block[..5], b"hello");
//! ```

#![no_std]
#![warn(missing_docs)]

extern crate alloc;

mod block;
pub mod convolutional;
pub mod dual_basis;
mod galois;
mod reed_solomon;
pub mod scrambler;

pub use block::BlockCode;
pub use reed_solomon::ReedSolomon;
