//! Holds the published libraries to the interfaces of the last release.

use std::fs;

use anyhow::{Context, Result};

use crate::shell::{Run, Shell};

/// The commit of the last release, and the libraries that it had.
const RELEASE: &str = "b44e81c";
const LIBRARIES: [&str; 4] = ["ax25", "modem", "telemetry", "station"];

pub fn check(shell: &Shell) -> Result<()> {
    let folder = shell.target().join(format!("release-{RELEASE}"));
    let archive = shell.target().join("release.tar");
    fs::create_dir_all(&folder)?;
    if shell
        .command("git rev-parse --is-shallow-repository")
        .read()?
        .trim()
        == "true"
    {
        shell.command("git fetch --quiet --unshallow").run()?;
    }
    shell
        .command("git archive --output")
        .arg(&archive)
        .arg(RELEASE)
        .run()
        .context("the last release is not in this clone's history")?;
    shell
        .command("tar -xf")
        .arg(&archive)
        .arg("-C")
        .arg(&folder)
        .run()?;

    // The checker cannot follow a module into another crate. Station's test `released` names these paths instead.
    let station = folder.join("crates/station/src/lib.rs");
    fs::write(
        &station,
        fs::read_to_string(&station)?.replace("pub mod sim;", ""),
    )?;

    eprintln!("\n==> cargo semver-checks, against {RELEASE}");
    shell
        .command("cargo-semver-checks semver-checks --release-type minor --default-features --baseline-root")
        .arg(folder)
        .args(LIBRARIES.map(|name| format!("--package=beaconscope-{name}")))
        .run()
}
