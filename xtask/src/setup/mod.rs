//! Installs what is missing, and says what it installs.

pub mod system;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::shell::{Run, Shell};

pub const WASM: &str = "wasm32-unknown-unknown";
/// The last release that builds with the project's oldest supported Rust.
const TRUNK_VERSION: &str = "0.21.14";
const SEMVER_CHECKS_VERSION: &str = "0.51.0";
const BINARYEN_VERSION: &str = "132";

fn announce(what: &str, place: &Path) {
    eprintln!("\n==> Installing {what} into {}", place.display());
}

/// Selects a Rust that can build for the browser. Call it before anything is compiled, because a
/// change of toolchain compiles everything again.
pub fn wasm_target(shell: &mut Shell) -> Result<()> {
    if has_wasm_target(shell) {
        return Ok(());
    }
    eprintln!("\n==> Installing Rust's {WASM} target with rustup");
    if shell.command("rustup target add").arg(WASM).run().is_ok() && has_wasm_target(shell) {
        return Ok(());
    }
    ensure!(
        system::is_debian(shell) && system::is_root(shell) && shell.find("rustup").is_some(),
        "Rust's {WASM} target is missing, and rustup could not fetch it. Install it with your \
         system's packages, or run this as root on Debian 12, where it can be built from source"
    );
    eprintln!("\n==> rustup could not fetch it. Installing Debian's Rust and building the target");
    shell
        .command("bash xtask/scripts/debian-toolchain.sh")
        .run()?;
    shell.export("RUSTUP_TOOLCHAIN", "debian");
    ensure!(
        has_wasm_target(shell),
        "Debian's Rust has no {WASM} target either"
    );
    Ok(())
}

fn has_wasm_target(shell: &Shell) -> bool {
    let folder = shell
        .command("rustc --print target-libdir --target")
        .arg(WASM)
        .read();
    folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
}

pub fn linters(shell: &Shell) -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if shell
            .command("cargo")
            .args([subcommand, "--version"])
            .read()
            .is_err()
        {
            eprintln!("\n==> Installing {component} with rustup");
            shell.command("rustup component add").arg(component).run()?;
        }
    }
    Ok(())
}

/// Trunk, wasm-bindgen and wasm-opt.
pub fn site_tools(shell: &mut Shell) -> Result<()> {
    wasm_target(shell)?;
    node(shell)?;
    if !has_version(shell, "trunk", TRUNK_VERSION) {
        // Its default features, TLS and a check for updates, are slow to build and not used.
        cargo_install(
            shell,
            &format!("trunk@{TRUNK_VERSION} --locked --no-default-features"),
            "0",
        )?;
    }
    let lock = fs::read_to_string(shell.root.join("Cargo.lock"))?;
    let bindgen =
        locked_version(&lock, "wasm-bindgen").context("Cargo.lock has no wasm-bindgen")?;
    if !has_version(shell, "wasm-bindgen", bindgen) {
        // It runs on every build, so it repays a little optimisation. Its own lock file does not build.
        cargo_install(
            shell,
            &format!("wasm-bindgen-cli@{bindgen} --bin wasm-bindgen"),
            "1",
        )?;
    }
    if !has_version(shell, "wasm-opt", BINARYEN_VERSION) {
        let folder = shell.cache.join("npm");
        announce("wasm-opt (binaryen)", &folder);
        fs::create_dir_all(&folder)?;
        let package = format!("binaryen@{BINARYEN_VERSION}");
        shell
            .command("npm install --prefix")
            .arg(folder)
            .arg(package)
            .run()?;
    }
    Ok(())
}

pub fn semver_checks(shell: &Shell) -> Result<()> {
    if has_version(shell, "cargo-semver-checks", SEMVER_CHECKS_VERSION) {
        return Ok(());
    }
    // Its own profile optimises every dependency, which takes far longer than it saves.
    let unoptimised = "--config profile.dev.package.'*'.opt-level=0";
    let package = format!("cargo-semver-checks@{SEMVER_CHECKS_VERSION} --locked {unoptimised}");
    cargo_install(shell, &package, "0")
}

fn has_version(shell: &Shell, program: &str, version: &str) -> bool {
    let answer = shell.command(program).arg("--version").read();
    answer.is_ok_and(|answer| answer.split_whitespace().any(|word| word == version))
}

fn locked_version<'a>(lock: &'a str, package: &str) -> Option<&'a str> {
    let name = format!("name = \"{package}\"");
    lock.lines()
        .skip_while(|line| *line != name)
        .nth(1)?
        .split('"')
        .nth(1)
}

fn cargo_install(shell: &Shell, package: &str, opt_level: &str) -> Result<()> {
    let folder = shell.cache.join("tools");
    let name = package.split(' ').next().unwrap_or(package);
    announce(&format!("{name} (some minutes, once)"), &folder);
    // A release build of these tools takes twice as long, and the site builds no sooner for it.
    shell
        .command(&format!("cargo install --debug --force {package} --root"))
        .arg(folder)
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_PROFILE_DEV_DEBUG_ASSERTIONS", "false")
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", opt_level)
        .run()
}

fn node(shell: &Shell) -> Result<()> {
    ensure!(
        shell.find("node").is_some() && shell.find("npm").is_some(),
        "Node.js is missing: install version 20.19 or later, with npm"
    );
    Ok(())
}

/// The test runner and linters of `package.json`. Node finds them only inside the checkout.
pub fn node_modules(shell: &Shell) -> Result<()> {
    node(shell)?;
    let folder = shell.root.join("node_modules");
    let (wanted, stamp) = (
        fs::read(shell.root.join("package-lock.json"))?,
        folder.join(".installed"),
    );
    if fs::read(&stamp).ok().as_ref() != Some(&wanted) {
        announce("the packages of package.json", &folder);
        shell.command("npm ci --prefer-offline").run()?;
        fs::write(stamp, wanted)?;
    }
    Ok(())
}

/// Sees that `python3` has these packages, each named as it is imported. Where the user's own lacks
/// them, a virtual environment takes its place.
pub fn python(shell: &mut Shell, packages: &[&str]) -> Result<()> {
    let import = format!("import {}", packages.join(", "));
    let has_all = |shell: &Shell| shell.command("python3 -c").arg(&import).read().is_ok();
    if has_all(shell) {
        return Ok(());
    }
    let folder = shell.cache.join("python");
    shell.prefer(folder.join("bin"))?;
    if has_all(shell) {
        return Ok(());
    }
    if shell
        .command("python3 -m ensurepip --version")
        .read()
        .is_err()
    {
        system::install(shell, &["python3-venv"])?;
    }
    announce(&packages.join(", "), &folder);
    let python = folder.join("bin/python3");
    if !folder.join("bin/pip").exists() || !python.exists() {
        shell
            .command("python3 -m venv --clear")
            .arg(&folder)
            .run()?;
    }
    shell
        .program(&python)
        .args(["-m", "pip", "install", "--quiet"])
        .args(packages)
        .run()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_version_is_that_of_the_package_with_the_whole_name() {
        let lock = "[[package]]\r\nname = \"wasm-bindgen-futures\"\r\nversion = \"0.4.1\"\r\n\r\n\
                    [[package]]\r\nname = \"wasm-bindgen\"\r\nversion = \"0.2.9\"\r\n";
        assert_eq!(locked_version(lock, "wasm-bindgen"), Some("0.2.9"));
        assert_eq!(locked_version(lock, "wasm"), None);
    }
}
