//! One file that holds a whole station: passes, formats and settings.
//!
//! It is JSON Lines, so that damage costs only the lines that it touches.

use std::borrow::Cow;
use std::io::{self, Write};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::text::{Encoding, Line, Lines};
use crate::{Error, Record, Source, limits};

const VERSION: u64 = 1;

/// Everything that a station keeps.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Backup {
    /// The log, oldest pass first.
    pub passes: Vec<BackupPass>,
    /// The user's formats, as TOML.
    pub definitions: Vec<String>,
    /// The settings, in a form that is their owner's to define.
    pub settings: Option<serde_json::Value>,
}

/// One pass of the log.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct BackupPass {
    /// Tells a pass that is restored twice from a new one.
    pub id: String,
    /// What the user sees.
    pub title: String,
    /// When the pass was begun.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub started: Option<Timestamp>,
    /// Whether the audio was made up.
    pub simulated: bool,
    /// Anything else about the pass, in a form that is its owner's to define.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub details: Option<serde_json::Value>,
    /// What was heard.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub records: Vec<Record>,
}

/// One line. Records belong to the pass before them.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Item<'a> {
    BeaconscopeBackup(u64),
    Settings(Cow<'a, serde_json::Value>),
    Definition(Cow<'a, str>),
    Pass(BackupPass),
    Record(Cow<'a, Record>),
    /// Shows that the file is whole.
    End(bool),
}

impl Backup {
    /// Whether a file that starts with `head` is a backup. Its first 64 bytes are enough.
    pub fn is_backup(head: &[u8]) -> bool {
        const START: &[u8] = b"{\"beaconscope_backup\"";
        let text = head[Encoding::detect(head).1..].iter();
        text.filter(|byte| byte.is_ascii_graphic())
            .take(START.len())
            .eq(START)
    }

    /// The file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let write = || {
            let mut writer = BackupWriter::new(Vec::new())?;
            self.settings
                .iter()
                .try_for_each(|settings| writer.settings(settings))?;
            self.definitions
                .iter()
                .try_for_each(|source| writer.definition(source))?;
            self.passes.iter().try_for_each(|pass| writer.pass(pass))?;
            writer.finish()
        };
        write().expect("memory takes any write")
    }

    /// Reads a file. Lines that cannot be read are left out, and a warning names each.
    pub fn read(bytes: &[u8]) -> Result<(Self, Vec<String>), Error> {
        let mut reader = BackupReader::open(Source::bytes(bytes))?;
        let (mut backup, mut warnings) = (Self::default(), Vec::new());
        while let Some(item) = reader.next()? {
            match item {
                Ok(Item::Settings(settings)) => backup.settings = Some(settings.into_owned()),
                Ok(Item::Definition(source)) => backup.definitions.push(source.into_owned()),
                Ok(Item::Pass(pass)) => backup.passes.push(pass),
                Ok(Item::Record(record)) => match backup.passes.last_mut() {
                    Some(pass) => pass.records.push(record.into_owned()),
                    None => backup.passes.push(BackupPass {
                        id: "recovered".into(),
                        title: "Recovered from a backup".into(),
                        records: vec![record.into_owned()],
                        ..Default::default()
                    }),
                },
                Ok(Item::BeaconscopeBackup(_) | Item::End(_)) => {}
                Err(warning) => warnings.push(warning),
            }
        }
        Ok((backup, warnings))
    }
}

/// Writes a backup a line at a time, and holds none of it.
pub struct BackupWriter<W: Write>(W);

impl<W: Write> BackupWriter<W> {
    /// Writes the first line.
    pub fn new(writer: W) -> io::Result<Self> {
        let mut backup = Self(writer);
        backup.write(Item::BeaconscopeBackup(VERSION))?;
        Ok(backup)
    }

    /// Writes the settings.
    pub fn settings(&mut self, settings: &serde_json::Value) -> io::Result<()> {
        self.write(Item::Settings(Cow::Borrowed(settings)))
    }

    /// Writes one of the user's formats.
    pub fn definition(&mut self, source: &str) -> io::Result<()> {
        self.write(Item::Definition(source.into()))
    }

    /// Begins a pass, with any records that it has. More may follow.
    pub fn pass(&mut self, pass: &BackupPass) -> io::Result<()> {
        self.write(Item::Pass(BackupPass {
            id: pass.id.clone(),
            title: pass.title.clone(),
            details: pass.details.clone(),
            records: Vec::new(),
            ..*pass
        }))?;
        pass.records
            .iter()
            .try_for_each(|record| self.record(record))
    }

    /// Writes a record of the last pass.
    pub fn record(&mut self, record: &Record) -> io::Result<()> {
        self.write(Item::Record(Cow::Borrowed(record)))
    }

    /// The writer, for a caller that takes the file from it in pieces.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.0
    }

    /// Marks the file as whole, and gives the writer back.
    pub fn finish(mut self) -> io::Result<W> {
        self.write(Item::End(true))?;
        Ok(self.0)
    }

    fn write(&mut self, item: Item) -> io::Result<()> {
        serde_json::to_writer(&mut self.0, &item)?;
        self.0.write_all(b"\n")
    }
}

pub(crate) struct BackupReader {
    lines: Lines,
    whole: bool,
    pub in_simulated_pass: bool,
}

impl BackupReader {
    pub fn open(source: Source) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            beaconscope_backup: u64,
        }
        let mut lines = Lines::new(source, limits::MAX_JSON_LINE_BYTES);
        let header = match next_filled(&mut lines)?.ok_or(Error::Empty)? {
            Line::Text(line) => serde_json::from_str::<Header>(&line).ok(),
            Line::TooLong => None,
        };
        match header.map(|header| header.beaconscope_backup) {
            Some(..=VERSION) => Ok(Self {
                lines,
                whole: false,
                in_simulated_pass: false,
            }),
            Some(found) => Err(Error::NewerVersion {
                found,
                supported: VERSION,
            }),
            None => Err(Error::NotRecognised(
                "the file is not a Beaconscope backup".into(),
            )),
        }
    }

    /// The next item, or a warning in its place.
    pub fn next(&mut self) -> Result<Option<Result<Item<'static>, String>>, Error> {
        let item = match next_filled(&mut self.lines)? {
            Some(Line::Text(line)) => read_item(&line),
            Some(Line::TooLong) => Err(format!(
                "over the limit of {} MB",
                limits::MAX_JSON_LINE_BYTES >> 20
            )),
            None if std::mem::replace(&mut self.whole, true) => return Ok(None),
            None => Err("the backup is cut short after this line".into()),
        };
        if let Ok(Item::Pass(pass)) = &item {
            self.in_simulated_pass = pass.simulated;
        }
        self.whole |= matches!(item, Ok(Item::End(_)));
        Ok(Some(item.map_err(|problem| {
            format!("line {}: {problem}", self.lines.number)
        })))
    }
}

fn next_filled(lines: &mut Lines) -> Result<Option<Line>, Error> {
    loop {
        match lines.next()? {
            Some(Line::Text(line)) if line.trim().is_empty() => {}
            line => return Ok(line),
        }
    }
}

fn read_item(line: &str) -> Result<Item<'static>, String> {
    let item = serde_json::from_str(line).map_err(|error| crate::logs::json_problem(&error))?;
    if let Item::Record(record) = &item
        && let Some(frame) = record.frame_bytes()
    {
        limits::check_frame(frame.len())?;
    }
    Ok(item)
}
