//! The modems, tried through the crate's public interface.

mod cw;
mod sstv;
mod support;
