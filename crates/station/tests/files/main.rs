//! Files in and out, as people have them.

mod audio;
mod backup;
mod compose;
mod dialects;
mod exports;
mod hostile;
mod logs;
mod meters;
mod released;
mod support;
mod times;
mod wav_headers;
