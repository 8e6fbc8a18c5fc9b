//! The command, run as users and other programs run it.

mod audio_files;
mod calls;
mod iq;
mod kiss_port;
mod links;
mod live;
mod other_modes;
mod passes;
mod peers;
mod radios;
mod recordings;
mod satellites;
mod support;
mod telemetry;
mod upload;
