//! Every check and test, the quickest first.

use anyhow::{Context, Result};

use crate::setup::{self, WASM, system};
use crate::shell::{Run, Shell, variable};
use crate::{package, semver, site};

const LIBRARIES: [&str; 8] = [
    "ax25",
    "fec",
    "framing",
    "modem",
    "sky",
    "telemetry",
    "sim",
    "station",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Lint,
    Semver,
    Native,
    Browser,
}

pub fn run(shell: &mut Shell, parts: &[Part]) -> Result<()> {
    // All set-up comes first, so that whatever needs the user's help does so before the long wait.
    let packages: Vec<_> = parts.iter().flat_map(|part| part.packages()).collect();
    system::require(shell, &packages)?;
    if parts
        .iter()
        .any(|part| matches!(part, Part::Lint | Part::Browser))
    {
        setup::wasm_target(shell)?;
    }
    if parts.iter().any(|part| *part != Part::Semver) {
        setup::node_modules(shell)?;
    }
    if parts.contains(&Part::Semver) {
        setup::semver_checks(shell)?;
    }
    if parts
        .iter()
        .any(|part| matches!(part, Part::Native | Part::Browser))
    {
        setup::python(shell, &["kaitaistruct", "pysstv"])?;
        match variable("BEACONSCOPE_RECORDINGS") {
            // Each crate's tests run in its own folder.
            Some(folder) => {
                let absolute = folder.canonicalize();
                let missing = || format!("BEACONSCOPE_RECORDINGS names {}", folder.display());
                shell.export("BEACONSCOPE_RECORDINGS", absolute.with_context(missing)?);
            }
            None => {
                eprintln!("BEACONSCOPE_RECORDINGS is not set: no off-air recording will be tried.")
            }
        }
    }
    for part in parts {
        match part {
            Part::Lint => lint(shell)?,
            Part::Semver => semver::check(shell)?,
            Part::Native => shell.step("cargo test --workspace --locked --no-fail-fast")?,
            Part::Browser => {
                site::build(shell)?;
                package::build(shell, false)?;
                shell.step("npx playwright test")?;
            }
        }
    }
    eprintln!("\nEvery check passed.");
    Ok(())
}

impl Part {
    fn packages(self) -> Vec<system::Package> {
        use system::*;
        match self {
            Part::Lint | Part::Semver => vec![],
            Part::Native => vec![
                DIRE_WOLF,
                ESPEAK,
                FFMPEG,
                GR_SATELLITES,
                MULTIMON,
                RTL_433,
                SOX,
                TSHARK,
            ],
            Part::Browser => vec![
                CHROMIUM, DIRE_WOLF, FFMPEG, FIREFOX, MULTIMON, PULSEAUDIO, SOX, TSHARK,
            ],
        }
    }
}

fn lint(shell: &Shell) -> Result<()> {
    setup::linters(shell)?;
    shell.step("cargo fmt --all --check")?;
    shell.step("npx eslint --max-warnings 0")?;
    // Each runs among different globals.
    for scope in ["page", "workers", "worklet", "scripts"] {
        shell.step(&format!("npx tsc --project xtask/types/{scope}.json"))?;
    }
    shell.step("cargo clippy --locked --workspace --all-targets -- -D warnings")?;
    shell.step(&format!(
        "cargo clippy --locked --package beaconscope-site --target {WASM} -- -D warnings"
    ))?;
    shell
        .command("cargo doc --locked --no-deps --lib")
        .args(LIBRARIES.map(|name| format!("--package=beaconscope-{name}")))
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    ax25_without_std(shell)
}

/// Builds `ax25` alone, so that no other crate turns on a `std` feature, and then a user of it.
fn ax25_without_std(shell: &Shell) -> Result<()> {
    shell.step("cargo build --locked --package beaconscope-ax25")?;
    let debug = shell.target().join("debug");
    shell
        .command("rustc --edition 2024 --crate-type lib --emit metadata xtask/scripts/no_std.rs")
        .arg(format!(
            "--extern=beaconscope_ax25={}",
            debug.join("libbeaconscope_ax25.rlib").display()
        ))
        .arg("-L")
        .arg(debug.join("deps"))
        .arg("--out-dir")
        .arg(&debug)
        .run()
        .context("ax25, or a crate that it uses, needs std")
}
