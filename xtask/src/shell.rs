//! Runs programs from the project's root, with the cached tools on their `PATH`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

pub struct Shell {
    pub root: PathBuf,
    /// Outside the checkout, so that every clone shares what is in it.
    pub cache: PathBuf,
    path: Vec<PathBuf>,
    variables: Vec<(&'static str, OsString)>,
}

impl Shell {
    pub fn new() -> Result<Self> {
        // Read at run time: a built xtask may outlive a move of the checkout.
        let xtask = variable("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        let root = xtask.parent().context("xtask is not in a project")?.into();
        let cache = variable("XDG_CACHE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(env::home_dir()?.join(".cache")))
            .context("there is no cache folder for tools: set XDG_CACHE_HOME")?
            .join("beaconscope");
        let mut path = vec![cache.join("tools/bin"), cache.join("npm/node_modules/.bin")];
        path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
        let variables = vec![("PATH", env::join_paths(&path)?)];
        Ok(Self {
            root,
            cache,
            path,
            variables,
        })
    }

    /// Cargo's output folder.
    pub fn target(&self) -> PathBuf {
        self.root
            .join(variable("CARGO_TARGET_DIR").unwrap_or("target".into()))
    }

    /// Sets a variable for every later command.
    pub fn export(&mut self, name: &'static str, value: impl Into<OsString>) {
        self.variables.push((name, value.into()));
    }

    /// Puts a folder first on the `PATH` of every later command.
    pub fn prefer(&mut self, folder: PathBuf) -> Result<()> {
        self.path.insert(0, folder);
        self.export("PATH", env::join_paths(&self.path)?);
        Ok(())
    }

    pub fn find(&self, program: &str) -> Option<PathBuf> {
        let suffixes: &[&str] = if cfg!(windows) {
            &[".exe", ".cmd"]
        } else {
            &[""]
        };
        let candidates = |folder: &PathBuf| {
            let folder = folder.clone();
            suffixes
                .iter()
                .map(move |suffix| folder.join(format!("{program}{suffix}")))
        };
        self.path
            .iter()
            .flat_map(candidates)
            .find(|path| path.is_file())
    }

    /// A command from its words, which are split at spaces: add paths with `arg`.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let name = words.next().unwrap_or_default();
        let mut command = self.program(&self.find(name).unwrap_or(name.into()));
        command.args(words);
        command
    }

    pub fn program(&self, path: &Path) -> Command {
        let mut command = Command::new(path);
        command
            .current_dir(&self.root)
            .envs(self.variables.iter().cloned());
        command
    }

    /// Shows a command line, runs it, and says how long it took.
    pub fn step(&self, line: &str) -> Result<()> {
        eprintln!("\n==> {line}");
        let start = Instant::now();
        self.command(line).run()?;
        eprintln!("    done in {:.0} s", start.elapsed().as_secs_f64());
        Ok(())
    }
}

/// A path from the environment, where an empty value counts as none.
pub fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// Ways to run a command in which a failure is an error that names it.
pub trait Run {
    /// Runs with the user's terminal.
    fn run(&mut self) -> Result<()>;
    /// Runs quietly and returns the standard output.
    fn read(&mut self) -> Result<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let status = self
            .status()
            .with_context(|| format!("cannot start `{}`", describe(self)))?;
        ensure!(status.success(), "`{}` failed ({status})", describe(self));
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self.stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("cannot start `{}`", describe(self)))?;
        ensure!(
            output.status.success(),
            "`{}` failed ({}): {}",
            describe(self),
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        );
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

fn describe(command: &Command) -> String {
    let name = Path::new(command.get_program())
        .file_name()
        .unwrap_or_default();
    let words = [name].into_iter().chain(command.get_args());
    words
        .map(|word| word.to_string_lossy())
        .collect::<Vec<_>>()
        .join(" ")
}
