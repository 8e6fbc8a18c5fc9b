//! Framings that begin with a sync word: finding the word, and having what follows it decoded.

mod burst;
mod correlator;
mod search;

pub(crate) use burst::{Burst, Decoded, Failure};
pub(crate) use correlator::SyncWord;
pub(crate) use search::SyncSearch;
