//! Programs that come from the system's packages: browsers, and the peers that we are tested against.

use anyhow::{Result, ensure};

use crate::shell::{Run, Shell, variable};

pub struct Package {
    /// Its name in Debian, and those of any packages that it needs and does not ask for.
    name: &'static str,
    /// Any one of these on `PATH` will do.
    programs: &'static [&'static str],
    /// Names the program where it is not on `PATH`.
    setting: Option<&'static str>,
}

const fn peer(name: &'static str, programs: &'static [&'static str]) -> Package {
    Package {
        name,
        programs,
        setting: None,
    }
}

pub const CHROMIUM: Package = Package {
    name: "chromium",
    programs: &["chromium", "chromium-browser", "google-chrome"],
    setting: Some("BEACONSCOPE_CHROMIUM"),
};
pub const FIREFOX: Package = Package {
    name: "firefox-esr",
    programs: &["firefox-esr", "firefox"],
    setting: Some("BEACONSCOPE_FIREFOX"),
};
pub const DIRE_WOLF: Package = peer("direwolf", &["atest"]);
pub const ESPEAK: Package = peer("espeak-ng", &["espeak-ng"]);
pub const FFMPEG: Package = peer("ffmpeg", &["ffmpeg"]);
pub const MULTIMON: Package = peer("multimon-ng", &["multimon-ng"]);
pub const PULSEAUDIO: Package = Package {
    name: "pulseaudio",
    programs: &["pulseaudio"],
    setting: Some("BEACONSCOPE_PULSEAUDIO"),
};
pub const GR_SATELLITES: Package = peer(
    "gr-satellites gnuradio python3-websocket python3-zmq",
    &["gr_satellites"],
);
pub const RTL_433: Package = peer("rtl-433", &["rtl_433"]);
pub const SOX: Package = peer("sox", &["sox"]);
pub const TIME: Package = peer("time", &["time"]);
pub const TSHARK: Package = peer("tshark", &["tshark"]);

impl Package {
    fn is_present(&self, shell: &Shell) -> bool {
        self.setting.and_then(variable).is_some()
            || self
                .programs
                .iter()
                .any(|program| shell.find(program).is_some())
    }
}

pub fn require(shell: &Shell, packages: &[Package]) -> Result<()> {
    let missing = packages.iter().filter(|package| !package.is_present(shell));
    let mut names: Vec<_> = missing
        .flat_map(|package| package.name.split(' '))
        .collect();
    names.sort_unstable();
    names.dedup();
    if names.is_empty() {
        Ok(())
    } else {
        install(shell, &names)
    }
}

/// Installs Debian packages, or names them where it may not.
pub fn install(shell: &Shell, names: &[&str]) -> Result<()> {
    let list = names.join(" ");
    ensure!(
        is_debian(shell),
        "these programs are missing (by their names in Debian): {list}\n\
         Install them with your system's package manager, and run this again."
    );
    ensure!(
        is_root(shell),
        "these packages are missing, and only root can install them:\n\n    \
         sudo apt-get install {list}\n\nThen run this again."
    );
    eprintln!("\n==> Installing system packages: {list}");
    shell.command("apt-get update -qq").run()?;
    shell
        .command("apt-get install -y -qq --no-install-recommends -o Dpkg::Use-Pty=0")
        .args(names)
        .env("DEBIAN_FRONTEND", "noninteractive")
        .run()
}

pub fn is_debian(shell: &Shell) -> bool {
    shell.find("apt-get").is_some()
}

pub fn is_root(shell: &Shell) -> bool {
    shell
        .command("id -u")
        .read()
        .is_ok_and(|id| id.trim() == "0")
}
