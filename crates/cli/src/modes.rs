//! What `--mode` takes.

use std::ffi::OsStr;

use beaconscope_station::modem::{Link, Mode, Settings, framing, sstv};
use clap::builder::{PossibleValue, TypedValueParser};

/// A link, Morse or a picture mode.
#[derive(Clone, Copy, PartialEq)]
pub enum Sending {
    Packets(Link),
    Morse,
    Picture(sstv::Mode),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Listening {
    Auto,
    Preset(Mode),
    Link(Link),
}

impl Sending {
    pub fn named(name: &str) -> Result<Self, String> {
        match (name.parse(), name.parse(), name.trim().parse()) {
            (Ok(link), ..) => Ok(Self::Packets(link)),
            (_, Ok(Mode::Cw), _) => Ok(Self::Morse),
            (.., Ok(mode)) => Ok(Self::Picture(mode)),
            (Err(framing::Error::NotALink(_)), ..) => {
                let pictures: Vec<_> = sstv::Mode::all().map(sstv::Mode::name).collect();
                Err(format!(
                    "a mode is a link such as afsk1200, fsk9600 or fsk4800/ax100; cw; or one of {}",
                    pictures.join(", ")
                ))
            }
            (Err(error), ..) => Err(error.to_string()),
        }
    }
}

impl Listening {
    fn named(name: &str) -> Result<Self, String> {
        if name.trim().eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        name.parse().map(Self::Preset).or_else(|_| {
            Ok(match Sending::named(name)? {
                Sending::Packets(link) => Self::Link(link),
                Sending::Morse => Self::Preset(Mode::Cw),
                Sending::Picture(_) => Self::Preset(Mode::Sstv),
            })
        })
    }

    pub fn settings(choices: &[Self], repair: bool) -> Settings {
        let mut settings = Settings::new(&[], repair);
        for choice in choices {
            match choice {
                Self::Auto => settings.modes.extend(Mode::ALL),
                Self::Preset(mode) => settings.modes.push(*mode),
                Self::Link(link) => settings.links.push(*link),
            }
        }
        settings
    }
}

/// Takes any link, and offers the common ones to a shell's completion.
#[derive(Clone)]
pub struct Parser<T> {
    parse: fn(&str) -> Result<T, String>,
    words: Vec<&'static str>,
}

pub fn listening() -> Parser<Listening> {
    Parser {
        parse: Listening::named,
        words: vec!["auto", "cw", "sstv"],
    }
}

pub fn sending() -> Parser<Sending> {
    Parser {
        parse: Sending::named,
        words: sstv::Mode::all()
            .map(sstv::Mode::name)
            .chain(["cw"])
            .collect(),
    }
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Parser<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        self.parse.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let links = Link::common().map(|link| PossibleValue::new(link.to_string()));
        Some(Box::new(
            links.chain(self.words.iter().copied().map(PossibleValue::new)),
        ))
    }
}
