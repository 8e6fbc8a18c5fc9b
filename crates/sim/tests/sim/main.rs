//! The simulated satellites, judged by their missions' documents.

mod antelsat;
mod audio;
mod bcn;
mod clock;
mod commands;
mod genesat;
mod overflight;
mod stensat;
mod support;
mod wording;
