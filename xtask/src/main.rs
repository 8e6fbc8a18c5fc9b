//! The project's commands. Each first installs whatever it needs and does not find.

mod bench;
mod checks;
mod package;
mod semver;
mod setup;
mod shell;
mod site;
mod split;

use std::process::ExitCode;

use anyhow::Result;
use shell::Shell;

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  serve [--debug] [--port N]   Build the page and serve it on localhost (port 8080).
                               --debug builds sooner and decodes more slowly.
  test [lint|semver|native|browser]
                               Run every check and test, or one part of them.
  build [site|command|package [--debug]]
                               Build the site into dist/, the command into target/release/, and the npm
                               package's tarball into target/.
  bench [FOLDER] [--seed N] [--only frames|edge|links|iq|modes|live|long] [--batches N] [--no-browser] [--write-docs]
                               Measure frames, speed and memory beside Dire Wolf, multimon-ng and gr-satellites.

Each command installs the tools that it lacks into your cache folder, and says so.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    if let ["help"] | [.., "--help" | "-h"] = arguments[..] {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    let Some(task) = parse(&arguments) else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    match Shell::new().and_then(|mut shell| task.run(&mut shell)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

#[derive(Debug, PartialEq)]
enum Task {
    Serve { debug: bool, port: Option<u16> },
    Test(Vec<checks::Part>),
    Build(Vec<Product>),
    Bench(bench::Options),
}

#[derive(Debug, PartialEq)]
enum Product {
    Site,
    Package { debug: bool },
    Command,
}

fn parse(arguments: &[&str]) -> Option<Task> {
    use checks::Part::{Browser, Lint, Native, Semver};
    Some(match arguments {
        ["serve", options @ ..] => {
            let (mut debug, mut port) = (false, None);
            let mut options = options.iter();
            while let Some(&option) = options.next() {
                match option {
                    "--debug" => debug = true,
                    "--port" => port = Some(options.next()?.parse().ok()?),
                    _ => return None,
                }
            }
            Task::Serve { debug, port }
        }
        ["test"] => Task::Test(vec![Lint, Semver, Native, Browser]),
        ["test", "lint"] => Task::Test(vec![Lint]),
        ["test", "semver"] => Task::Test(vec![Semver]),
        ["test", "native"] => Task::Test(vec![Native]),
        ["test", "browser"] => Task::Test(vec![Browser]),
        ["build"] => Task::Build(vec![
            Product::Site,
            Product::Package { debug: false },
            Product::Command,
        ]),
        ["build", "site"] => Task::Build(vec![Product::Site]),
        ["build", "package"] => Task::Build(vec![Product::Package { debug: false }]),
        ["build", "package", "--debug"] => Task::Build(vec![Product::Package { debug: true }]),
        ["build", "command"] => Task::Build(vec![Product::Command]),
        ["bench", options @ ..] => Task::Bench(bench::Options::parse(options)?),
        _ => return None,
    })
}

impl Task {
    fn run(self, shell: &mut Shell) -> Result<()> {
        match self {
            Task::Serve { debug, port } => site::serve(shell, debug, port),
            Task::Test(parts) => checks::run(shell, &parts),
            Task::Build(products) => {
                for product in products {
                    match product {
                        Product::Site => site::build(shell)?,
                        Product::Package { debug } => {
                            println!("The package is {}", package::build(shell, debug)?.display())
                        }
                        Product::Command => {
                            println!("The command is {}", build_command(shell)?.display())
                        }
                    }
                }
                Ok(())
            }
            Task::Bench(options) => bench::run(shell, &options),
        }
    }
}

/// Builds the release `beaconscope` and returns its path.
fn build_command(shell: &Shell) -> Result<std::path::PathBuf> {
    shell.step("cargo build --release --locked --package beaconscope-cli")?;
    let name = format!("beaconscope{}", std::env::consts::EXE_SUFFIX);
    Ok(shell.target().join("release").join(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_come_in_any_order() {
        let expected = Task::Serve {
            debug: true,
            port: Some(9000),
        };
        assert_eq!(
            parse(&["serve", "--port", "9000", "--debug"]),
            Some(expected)
        );
    }

    #[test]
    fn plain_build_makes_every_product() {
        let all = vec![
            Product::Site,
            Product::Package { debug: false },
            Product::Command,
        ];
        assert_eq!(parse(&["build"]), Some(Task::Build(all)));
        assert_eq!(
            parse(&["build", "site"]),
            Some(Task::Build(vec![Product::Site]))
        );
    }

    #[test]
    fn a_wrong_call_runs_nothing() {
        for call in [
            "",
            "tset",
            "test all",
            "serve --port",
            "serve --port 70000",
            "bench --seed x",
        ] {
            assert_eq!(
                parse(&call.split_whitespace().collect::<Vec<_>>()),
                None,
                "{call}"
            );
        }
    }
}
