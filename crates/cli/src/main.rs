//! The `beaconscope` command: arguments and printing, over `beaconscope-station`.

mod aim;
mod arguments;
mod decode;
mod dissect;
mod encode;
mod failure;
mod formats;
mod images;
mod input;
mod kiss_server;
mod library;
mod modes;
mod output;
mod passes;
mod radio;
mod satellites;
mod upload;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use failure::Failure;

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Decode(arguments) => decode::run(&arguments),
        Command::Encode(arguments) => encode::run(&arguments),
        Command::Formats(arguments) => formats::run(&arguments),
        Command::Dissect(arguments) => dissect::run(&arguments),
        Command::Satellites(arguments) => satellites::run(&arguments),
        Command::Passes(arguments) => passes::run(&arguments),
        Command::Completions { shell } => {
            // Written straight to a closed pipe, the generator would panic.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "beaconscope", &mut script);
            io::stdout().write_all(&script).map_err(Failure::from)
        }
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
