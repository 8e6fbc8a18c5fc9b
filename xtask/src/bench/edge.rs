//! Wrong frames at the edge of hearing, where a repair is likeliest to invent one.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Context, Result};

use super::corpus;
use super::decoders::Decoders;
use super::report::Table;
use crate::shell::Run;

/// How many frames were heard, and how many of those were wrong.
type Count = [usize; 2];

pub fn measure(decoders: &Decoders, seed: u32, batches: u32) -> Result<String> {
    let folder = decoders.work.join("edge");
    // For each channel: the frames sent, all those heard, and those with no mark of repair.
    let mut channels: BTreeMap<String, (usize, Count, Count)> = BTreeMap::new();
    for batch in 0..batches {
        eprintln!("Decoding batch {} of {batches} at the edge", batch + 1);
        let mut make = decoders
            .shell
            .command("python3 xtask/scripts/corpus.py edge");
        make.arg(&folder)
            .args([seed, batch].map(|number| number.to_string()))
            .run()?;
        for clip in corpus::read(decoders.shell, &folder)? {
            let sent: HashSet<&str> = clip.truth.frames.iter().map(String::as_str).collect();
            let (count, all, unmarked) = channels.entry(clip.name).or_default();
            *count += sent.len();
            for line in decoders.native(&clip.path, "--format json")?.lines {
                let hex = line
                    .split("\"hex\":\"")
                    .nth(1)
                    .and_then(|rest| rest.split('"').next());
                let is_wrong = !hex.is_some_and(|hex| sent.contains(hex));
                let is_marked = line.contains("\"repaired\":true");
                for [heard, wrong] in
                    [&mut *all, unmarked]
                        .into_iter()
                        .take(if is_marked { 1 } else { 2 })
                {
                    *heard += 1;
                    *wrong += usize::from(is_wrong);
                }
            }
        }
    }
    channels
        .keys()
        .next()
        .context("--batches must be at least 1")?;
    let mut table = Table::new("audio|sent|heard|wrong|not marked as repaired|wrong among those");
    for (name, (sent, all, unmarked)) in channels {
        let numbers = [sent, all[0], all[1], unmarked[0], unmarked[1]];
        table.push(
            [name]
                .into_iter()
                .chain(numbers.map(|number| number.to_string()))
                .collect(),
        );
    }
    Ok(format!("{table}\nSeed {seed}, {batches} batches."))
}
