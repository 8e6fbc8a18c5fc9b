//! The modems, tried through the crate's public interface.

mod cw;
mod iq;
mod packet;
mod sstv;
mod support;
