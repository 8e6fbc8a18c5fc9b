//! Builds and serves the page.

use anyhow::Result;

use crate::shell::{Run, Shell};
use crate::{setup, split};

/// Builds `dist/` for release, makes it work offline, and holds it to its size limit.
pub fn build(shell: &mut Shell) -> Result<()> {
    prepare(shell)?;
    shell.step("trunk build --release --offline --locked")?;
    split::site(&shell.root.join("dist"))?;
    shell.step("node xtask/scripts/release.js dist")
}

pub fn serve(shell: &mut Shell, debug: bool, port: Option<u16>) -> Result<()> {
    prepare(shell)?;
    let mut trunk = shell.command("trunk serve --offline --dist");
    // Not dist/, which may hold a finished release.
    trunk.arg(shell.target().join("serve"));
    if !debug {
        trunk.arg("--release");
    }
    let port = port.unwrap_or(8080).to_string();
    eprintln!("\n==> Building the page. It will be at http://localhost:{port}/");
    trunk.args(["--port", &port]).run()
}

fn prepare(shell: &mut Shell) -> Result<()> {
    setup::site_tools(shell)?;
    setup::node_modules(shell)?;
    // Trunk's --offline keeps it from downloading tools, but keeps Cargo from downloading crates too.
    shell.command("cargo fetch --locked").run()
}
