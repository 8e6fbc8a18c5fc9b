//! Frames, speed and memory, beside other decoders in the same run. `docs/performance.md` has the method.

mod corpus;
mod decoders;
mod edge;
mod frames;
mod iq;
mod links;
mod live;
mod long;
mod modes;
mod plot;
mod report;
mod score;
mod signal;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::setup::{self, system};
use crate::shell::Shell;
use decoders::Decoders;

#[derive(Debug, PartialEq)]
pub struct Options {
    folder: Option<PathBuf>,
    seed: u32,
    batches: u32,
    only: Option<String>,
    browser: bool,
    write_docs: bool,
}

impl Options {
    pub fn parse(arguments: &[&str]) -> Option<Self> {
        let mut options = Self {
            folder: None,
            seed: 1,
            batches: 10,
            only: None,
            browser: true,
            write_docs: false,
        };
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            match argument {
                "--seed" => options.seed = arguments.next()?.parse().ok()?,
                "--batches" => options.batches = arguments.next()?.parse().ok()?,
                "--only" => {
                    let part = arguments.next().filter(|part| {
                        ["frames", "edge", "links", "iq", "modes", "live", "long"].contains(part)
                    });
                    options.only = Some(part?.into());
                }
                "--no-browser" => options.browser = false,
                "--write-docs" => options.write_docs = true,
                _ if argument.starts_with('-') || options.folder.is_some() => return None,
                folder => options.folder = Some(std::path::absolute(folder).ok()?),
            }
        }
        // The docs describe the corpus that the benchmark makes.
        (!options.write_docs || options.folder.is_none()).then_some(options)
    }

    fn wants(&self, part: &str) -> bool {
        match &self.only {
            Some(only) => only == part,
            None => self.folder.is_none() || part == "frames",
        }
    }
}

pub fn run(shell: &mut Shell, options: &Options) -> Result<()> {
    system::require(
        shell,
        &[
            system::DIRE_WOLF,
            system::GR_SATELLITES,
            system::MULTIMON,
            system::SOX,
            system::TIME,
        ],
    )?;
    setup::python(shell, &["numpy", "scipy"])?;
    let work = shell.target().join("bench");
    fs::create_dir_all(&work)?;
    let clips = match &options.folder {
        _ if !options.wants("frames") => Vec::new(),
        Some(folder) => corpus::read(shell, folder)?,
        None => corpus::make(shell, &work, options.seed)?,
    };
    if options.browser {
        system::require(shell, &[system::CHROMIUM])?;
        setup::node_modules(shell)?;
        crate::site::build(shell)?;
    }
    let command = crate::build_command(shell)?;
    let decoders = Decoders {
        shell,
        command,
        work: &work,
        browser: options.browser,
    };

    let setting = report::setting(shell, options.browser);
    let docs = shell.root.join("docs");
    let publish = |part: &str, tables: &str| {
        let section = format!("{tables}\n{setting}\n");
        println!("\n{section}");
        if options.write_docs {
            report::write_section(&docs.join("performance.md"), part, &section)
        } else {
            Ok(())
        }
    };

    let draw = |name: &str, svg: String| {
        let path = if options.write_docs { &docs } else { &work }.join(name);
        eprintln!("The plot is {}", path.display());
        fs::write(path, svg)
    };

    if options.wants("frames") {
        let results = frames::measure(&decoders, &clips)?;
        let source = match &options.folder {
            Some(folder) => format!("Audio from {}.", folder.display()),
            None => format!("Corpus of seed {}.", options.seed),
        };
        publish("frames", &format!("{}\n{source}", frames::tables(&results)))?;
        if let Some(svg) = frames::plot(&results) {
            draw("frames-against-noise.svg", svg)?;
        }
    }
    if options.wants("edge") {
        publish(
            "edge",
            &edge::measure(&decoders, options.seed, options.batches)?,
        )?;
    }
    if options.wants("links") {
        let (table, svg) = links::measure(&decoders, options.seed)?;
        publish("links", &table)?;
        draw("links-against-noise.svg", svg)?;
    }
    if options.wants("iq") {
        publish("iq", &iq::measure(&decoders, options.seed)?)?;
    }
    if options.wants("modes") {
        publish("modes", &modes::measure(&decoders)?)?;
    }
    if options.wants("live") && options.browser {
        publish("live", &live::measure(&decoders)?)?;
    }
    if options.wants("long") {
        publish("long", &long::measure(&decoders)?)?;
    }
    Ok(())
}
