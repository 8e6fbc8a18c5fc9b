//! How the command ends when it cannot do what was asked, and how it speaks on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use beaconscope_station::text::printable;

/// What shells report for a command that Ctrl-C ended.
pub const INTERRUPTED_STATUS: u8 = 130;

pub enum Failure {
    /// The call itself is wrong.
    Usage(String),
    /// An input could not be read, or an output written.
    Failed(String),
    /// As `Failed`, and the reasons have been given.
    Reported,
    /// Whoever reads our output has gone, as `head` does. That is no fault.
    PipeClosed,
    /// Ctrl-C. What had been heard has been written.
    Interrupted,
}

impl Failure {
    pub fn of_file(path: &Path, problem: impl Display) -> Self {
        Self::Failed(format!("{}: {problem}", name(path)))
    }

    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(message) => (Some(message), 2),
            Self::Failed(message) => (Some(message), 1),
            Self::Reported => (None, 1),
            Self::PipeClosed => (None, 0),
            Self::Interrupted => (None, INTERRUPTED_STATUS),
        };
        message.inspect(|message| say(format_args!("error: {message}")));
        status.into()
    }
}

/// For errors in writing results.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Self::Failed(format!("cannot write the output: {error}")),
        }
    }
}

/// Writes a line to standard error. Names and messages may quote input, so it is made safe here.
pub fn say(message: impl Display) {
    // With standard error closed there is nobody to tell, and results still matter.
    let _ = writeln!(io::stderr(), "{}", printable(&message.to_string()));
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// An input's name in a message.
pub fn name(path: &Path) -> String {
    if is_standard(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}
