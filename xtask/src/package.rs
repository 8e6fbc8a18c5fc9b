//! Builds and packs the npm package.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::setup::{self, WASM};
use crate::shell::{Run, Shell};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Returns the tarball's path.
pub fn build(shell: &mut Shell, debug: bool) -> Result<PathBuf> {
    setup::site_tools(shell)?;
    let (profile, output) = if debug {
        ("dev", "debug")
    } else {
        ("site", "site")
    };
    // Trunk's own call but for the program's name, so that the page's dependencies serve as they are.
    shell.step(&format!(
        "cargo build --locked --profile {profile} --target {WASM} --bin beaconscope-npm"
    ))?;

    let folder = shell.target().join("npm");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    shell
        .command("wasm-bindgen --target web --no-typescript --remove-name-section --out-name beaconscope --out-dir")
        .arg(&folder)
        .arg(shell.target().join(WASM).join(output).join("beaconscope-npm.wasm"))
        .run()?;
    for file in fs::read_dir(shell.root.join("crates/npm/package"))? {
        let file = file?;
        fs::copy(file.path(), folder.join(file.file_name()))?;
    }
    for (from, to) in [
        ("docs/package.md", "README.md"),
        ("LICENSE-APACHE", "LICENSE-APACHE"),
        ("LICENSE-MIT", "LICENSE-MIT"),
    ] {
        fs::copy(shell.root.join(from), folder.join(to))?;
    }
    shell
        .command(&format!("npm pkg set version={VERSION}"))
        .current_dir(&folder)
        .run()?;
    shell
        .command("npm pack --silent --pack-destination ..")
        .current_dir(&folder)
        .run()?;
    Ok(shell.target().join(format!("beaconscope-{VERSION}.tgz")))
}
