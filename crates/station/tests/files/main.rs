//! Files in and out, as people have them.

mod aprs;
mod audio;
mod backup;
mod compose;
mod dialects;
mod exports;
mod findings;
mod hostile;
mod iq;
mod logs;
mod meters;
mod packets;
mod released;
mod sids;
mod support;
mod times;
mod wav_headers;
