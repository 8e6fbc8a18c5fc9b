//! Results as Markdown that also reads well in a terminal, and their place in the docs.

use std::path::Path;
use std::{fmt, fs};

use anyhow::{Context, Result};

use crate::shell::Shell;

pub const ABSENT: &str = "–";

pub fn real_time(audio_s: f64, taken_s: f64) -> String {
    format!("{:.0}×", audio_s / taken_s)
}

pub fn megabytes(bytes: Option<f64>) -> String {
    bytes.map_or(ABSENT.into(), |bytes| format!("{:.0} MB", bytes / 1e6))
}

/// Names on the left, and figures aligned to the right.
pub struct Table(Vec<Vec<String>>);

impl Table {
    /// Takes the headings with `|` between them.
    pub fn new(headings: &str) -> Self {
        Self(vec![headings.split('|').map(String::from).collect()])
    }

    pub fn push(&mut self, row: Vec<String>) {
        self.0.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| {
            self.0
                .iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<_> = (0..self.0[0].len()).map(width).collect();
        for (index, row) in self.0.iter().enumerate() {
            write!(out, "| {:1$} |", row[0], widths[0])?;
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                write!(out, " {cell:>width$} |")?;
            }
            if index == 0 {
                write!(out, "\n|-{}-|", "-".repeat(widths[0]))?;
                for &width in &widths[1..] {
                    write!(out, "-{}:|", "-".repeat(width))?;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// A sentence that names the processor and the versions of the programs.
pub fn setting(shell: &Shell, browser: bool) -> String {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);

    // The peers print their version only above their usage, and then fail.
    let version = |name: &str, line: &str| {
        let output = shell.command(line).output().ok()?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let number = text
            .split_whitespace()
            .find(|word| word.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(format!("{name} {number}"))
    };
    let programs = [
        version("Rust", "rustc --version"),
        version("Dire Wolf", "direwolf -t 0 -h"),
        version("multimon-ng", "multimon-ng -h"),
        version("Chromium", "chromium --version").filter(|_| browser),
    ];
    let programs: Vec<_> = programs.into_iter().flatten().collect();
    format!(
        "Measured on {model}, {cores} cores, with {}.",
        programs.join(", ")
    )
}

/// Replaces what stands between `<!-- bench PART -->` and the next `<!-- end -->`.
pub fn write_section(page: &Path, part: &str, section: &str) -> Result<()> {
    let text = replace_section(&fs::read_to_string(page)?, part, section);
    let text =
        text.with_context(|| format!("{} has no place marked for {part}", page.display()))?;
    Ok(fs::write(page, text)?)
}

fn replace_section(text: &str, part: &str, section: &str) -> Option<String> {
    let start = format!("<!-- bench {part} -->");
    let (before, rest) = text.split_once(&start)?;
    let after = &rest[rest.find("<!-- end -->")?..];
    Some(format!("{before}{start}\n{section}{after}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_named_section_changes() {
        let page =
            "<!-- bench a -->\nold\n<!-- end -->\ntext\n<!-- bench b -->\nold\n<!-- end -->\n";
        assert_eq!(
            replace_section(page, "a", "new\n"),
            Some(page.replacen("old", "new", 1))
        );
        assert_eq!(replace_section(page, "c", "new\n"), None);
    }

    #[test]
    fn columns_line_up_by_characters() {
        let mut table = Table::new("audio|speed");
        table.push(vec!["hum".into(), real_time(60.0, 2.0)]);
        assert_eq!(
            table.to_string(),
            "| audio | speed |\n|-------|------:|\n| hum   |   30× |\n"
        );
    }
}
