//! The file that lists what has been sent. Several commands may share it: each locks it while it
//! sends a report, and first reads what the others have added.

use std::env;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use beaconscope_station::sids::{Report, Sent, Server};

use crate::failure::Failure;

pub struct SentList {
    path: PathBuf,
    sent: Sent,
    /// How much of the file `sent` holds.
    read_bytes: u64,
}

/// A report's line at the end of the list, which stays locked until this is dropped.
pub struct Claim {
    file: File,
    length_before: u64,
}

impl SentList {
    pub fn open(path: Option<PathBuf>) -> Result<Self, Failure> {
        let homeless =
            || Failure::Usage("there is no home folder; name a file with --sent-list".into());
        let mut list = Self {
            path: path.or_else(usual_path).ok_or_else(homeless)?,
            sent: Sent::default(),
            read_bytes: 0,
        };
        let folder = list.path.parent().map_or(Ok(()), fs::create_dir_all);
        (folder.and_then(|()| list.lock())).map_err(|error| Failure::of_file(&list.path, error))?;
        Ok(list)
    }

    pub fn sent(&self) -> &Sent {
        &self.sent
    }

    fn lock(&mut self) -> io::Result<File> {
        let mut file = (File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false))
        .open(&self.path)?;
        file.lock()?;
        let title = Sent::default().to_string();
        // The file may be new, or have been emptied.
        let length = file.metadata()?.len();
        if length == 0 {
            file.write_all(title.as_bytes())?;
        }
        if length < self.read_bytes {
            self.read_bytes = 0;
        }
        let mut text = if self.read_bytes == 0 {
            String::new()
        } else {
            title
        };
        file.seek(SeekFrom::Start(self.read_bytes))?;
        file.read_to_string(&mut text)?;
        self.sent
            .merge(Sent::parse(&text).map_err(io::Error::other)?);
        if !text.ends_with('\n') {
            file.write_all(b"\n")?;
        }
        self.read_bytes = file.stream_position()?;
        Ok(file)
    }

    /// Lists the report. `None` if it is listed already.
    pub fn claim(&mut self, server: &Server, report: &Report) -> Result<Option<Claim>, String> {
        let mut claim = || -> io::Result<_> {
            let mut file = self.lock()?;
            if self.sent.contains(server, report) {
                return Ok(None);
            }
            let mut one = Sent::default();
            one.insert(server, report);
            let (text, length_before) = (one.to_string(), self.read_bytes);
            let line = text.split_once('\n').map_or("", |(_title, line)| line);
            if let Err(error) = file
                .write_all(line.as_bytes())
                .and_then(|()| file.sync_data())
            {
                return file.set_len(length_before).and(Err(error));
            }
            Ok(Some(Claim {
                file,
                length_before,
            }))
        };
        claim().map_err(|error| {
            format!(
                "not sent, since {} cannot be kept: {error}",
                self.path.display()
            )
        })
    }
}

impl Claim {
    /// Takes the line out again, for a report that surely was not stored.
    pub fn withdraw(self) -> Result<(), String> {
        (self.file.set_len(self.length_before))
            .map_err(|error| format!("not delivered, but it stays listed as sent: {error}"))
    }
}

fn usual_path() -> Option<PathBuf> {
    let named = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let in_home = if cfg!(target_os = "macos") {
        "Library/Application Support"
    } else {
        ".local/state"
    };
    let folder = (named("XDG_STATE_HOME").or_else(|| named("LOCALAPPDATA")))
        .or_else(|| Some(env::home_dir()?.join(in_home)))?;
    Some(folder.join("beaconscope").join("sent.txt"))
}
