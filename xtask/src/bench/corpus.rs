//! Test audio with the frames known to be in it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::shell::{Run, Shell, variable};

pub struct Clip {
    pub name: String,
    pub path: PathBuf,
    pub seconds: f64,
    pub truth: Truth,
}

#[derive(Debug, Default, PartialEq)]
pub struct Truth {
    /// Lower-case hex without FCS, in the order sent.
    pub frames: Vec<String>,
    /// How far the noise rises, where it rises evenly over the frames.
    pub span_db: Option<usize>,
}

impl Truth {
    fn parse(text: &str) -> Result<Self> {
        let mut truth = Self::default();
        for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
            let line = line.trim();
            if let Some(span) = line
                .strip_prefix("# span ")
                .and_then(|rest| rest.strip_suffix(" dB"))
            {
                truth.span_db = span.parse().ok().filter(|&span| span > 0);
            } else if !line.is_empty() && !line.starts_with('#') {
                let is_hex =
                    line.len() % 2 == 0 && line.bytes().all(|byte| byte.is_ascii_hexdigit());
                ensure!(is_hex, "line {} is not a frame in hex", index + 1);
                truth.frames.push(line.to_ascii_lowercase());
            }
        }
        Ok(truth)
    }

    pub fn frames_per_db(&self) -> Option<f64> {
        let span_db = self.span_db.filter(|_| !self.frames.is_empty())?;
        Some(self.frames.len() as f64 / span_db as f64)
    }
}

impl Clip {
    pub fn baud(&self) -> u32 {
        let named = [9600, 4800]
            .into_iter()
            .find(|baud| self.name.contains(&baud.to_string()));
        named.unwrap_or(1200)
    }

    pub fn mode(&self) -> String {
        match self.baud() {
            1200 => "afsk1200".into(),
            baud => format!("fsk{baud}"),
        }
    }
}

/// Each `NAME.wav` of a folder, with the frames of `NAME.frames`.
pub fn read(shell: &Shell, folder: &Path) -> Result<Vec<Clip>> {
    let mut clips = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let path = entry?.path();
        if !path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("wav"))
        {
            continue;
        }
        let list = path.with_extension("frames");
        let truth = fs::read_to_string(&list)
            .map_err(Into::into)
            .and_then(|text| Truth::parse(&text));
        clips.push(Clip {
            name: path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            truth: truth
                .with_context(|| format!("cannot read the list of frames {}", list.display()))?,
            seconds: duration_s(shell, &path)?,
            path,
        });
    }
    ensure!(
        !clips.is_empty(),
        "there is no WAV file in {}",
        folder.display()
    );
    clips.sort_by_key(|clip| (clip.truth.frames.is_empty(), clip.baud(), clip.name.clone()));
    Ok(clips)
}

/// The corpus of a seed. The last one made is kept.
pub fn make(shell: &Shell, work: &Path, seed: u32) -> Result<Vec<Clip>> {
    let (script, folder) = (
        shell.root.join("xtask/scripts/corpus.py"),
        work.join("corpus"),
    );
    let recipe = format!(
        "{seed} {:?}\n{}",
        variable("BEACONSCOPE_RECORDINGS"),
        fs::read_to_string(&script)?
    );
    let stamp = folder.join("recipe");
    if fs::read_to_string(&stamp).ok().as_ref() != Some(&recipe) {
        eprintln!(
            "\n==> Making the corpus of seed {seed} in {}",
            folder.display()
        );
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        shell
            .command("python3")
            .arg(&script)
            .arg("corpus")
            .arg(&folder)
            .arg(seed.to_string())
            .run()?;
        fs::write(stamp, recipe)?;
    }
    read(shell, &folder)
}

pub fn duration_s(shell: &Shell, wav: &Path) -> Result<f64> {
    Ok(shell
        .command("sox --info -D")
        .arg(wav)
        .read()?
        .trim()
        .parse()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_saved_on_windows_reads_the_same() {
        let truth =
            Truth::parse("\u{feff}# span 2 dB\r\nAA9C\r\n\r\n# a remark\r\n00ff \r\n").unwrap();
        assert_eq!(truth.frames, ["aa9c", "00ff"]);
        assert_eq!(truth.frames_per_db(), Some(1.0));
    }

    #[test]
    fn a_line_that_is_no_frame_is_named() {
        let error = Truth::parse("aa9c\nN0CALL>CQ:hi\n").unwrap_err();
        assert_eq!(error.to_string(), "line 2 is not a frame in hex");
    }
}
