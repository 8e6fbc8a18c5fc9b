//! The table of modes. Transmitter and decoder know a mode only by its row.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Error;
use Channel::{Blue, BlueDifference, Green, Luma, Red, RedDifference};
use Part::{Scan, Sync, Tone};

pub(super) const SYNC_HZ: f32 = 1200.0;
pub(super) const BLACK_HZ: f32 = 1500.0;
pub(super) const LEADER_HZ: f32 = 1900.0;
pub(super) const WHITE_HZ: f32 = 2300.0;
pub(super) const VIS_ONE_HZ: f32 = 1100.0;
pub(super) const VIS_ZERO_HZ: f32 = 1300.0;
pub(super) const VIS_BIT_MS: f64 = 30.0;
pub(super) const LEADER_MS: f64 = 300.0;
const LEADER_BREAK_MS: f64 = 10.0;
/// Two leaders and the break between them; then start, seven data, parity and stop bits.
pub(super) const HEADER_MS: f64 = 2.0 * LEADER_MS + LEADER_BREAK_MS + 10.0 * VIS_BIT_MS;

/// What a scan carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channel {
    Red,
    Green,
    Blue,
    /// The brightness of the given row of the group.
    Luma(usize),
    /// Shared by the rows of the group, as is `BlueDifference`.
    RedDifference,
    BlueDifference,
}

/// A stretch of the signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    Sync,
    Tone(f32),
    Scan(Channel),
}

/// Parts in the order sent, each with its length in milliseconds.
type Parts = &'static [(Part, f64)];

#[derive(Debug, PartialEq)]
pub(super) struct Layout {
    name: &'static str,
    label: &'static str,
    vis: u8,
    size: (usize, usize),
    /// Sent once, between the header and the first group.
    pub opening: Parts,
    /// What repeats: one row of the picture, or two that share their colour.
    pub group: Parts,
}

const BLACK: Part = Tone(BLACK_HZ);

#[rustfmt::skip]
const fn martin(scan_ms: f64) -> [(Part, f64); 8] {
    [(Sync, 4.862), (BLACK, 0.572),
     (Scan(Green), scan_ms), (BLACK, 0.572),
     (Scan(Blue), scan_ms), (BLACK, 0.572),
     (Scan(Red), scan_ms), (BLACK, 0.572)]
}

#[rustfmt::skip]
const fn scottie(scan_ms: f64) -> [(Part, f64); 7] {
    [(BLACK, 1.5), (Scan(Green), scan_ms),
     (BLACK, 1.5), (Scan(Blue), scan_ms),
     (Sync, 9.0), (BLACK, 1.5), (Scan(Red), scan_ms)]
}

#[rustfmt::skip]
const fn robot(luma_ms: f64) -> [(Part, f64); 12] {
    [(Sync, 9.0), (BLACK, 3.0), (Scan(Luma(0)), luma_ms),
     (BLACK, 4.5), (Tone(LEADER_HZ), 1.5), (Scan(RedDifference), luma_ms / 2.0),
     (Sync, 9.0), (BLACK, 3.0), (Scan(Luma(1)), luma_ms),
     (Tone(WHITE_HZ), 4.5), (Tone(LEADER_HZ), 1.5), (Scan(BlueDifference), luma_ms / 2.0)]
}

/// Unlike Robot 36, these send both colour differences with every row.
#[rustfmt::skip]
const fn robot_422(luma_ms: f64) -> [(Part, f64); 9] {
    [(Sync, 9.0), (BLACK, 3.0), (Scan(Luma(0)), luma_ms),
     (BLACK, 4.5), (Tone(LEADER_HZ), 1.5), (Scan(RedDifference), luma_ms / 2.0),
     (Tone(WHITE_HZ), 4.5), (Tone(LEADER_HZ), 1.5), (Scan(BlueDifference), luma_ms / 2.0)]
}

#[rustfmt::skip]
const fn wraase(scan_ms: f64) -> [(Part, f64); 5] {
    [(Sync, 5.5225), (BLACK, 0.5), (Scan(Red), scan_ms), (Scan(Green), scan_ms), (Scan(Blue), scan_ms)]
}

#[rustfmt::skip]
const fn pd(scan_ms: f64) -> [(Part, f64); 6] {
    [(Sync, 20.0), (BLACK, 2.08), (Scan(Luma(0)), scan_ms),
     (Scan(RedDifference), scan_ms), (Scan(BlueDifference), scan_ms), (Scan(Luma(1)), scan_ms)]
}

#[rustfmt::skip]
const TABLE: &[Layout] = &[
    Layout { name: "martin1",  label: "Martin 1",  vis: 44, size: (320, 256), opening: &[],            group: &martin(146.432) },
    Layout { name: "martin2",  label: "Martin 2",  vis: 40, size: (320, 256), opening: &[],            group: &martin(73.216) },
    Layout { name: "scottie1", label: "Scottie 1", vis: 60, size: (320, 256), opening: &[(Sync, 9.0)], group: &scottie(138.24) },
    Layout { name: "scottie2", label: "Scottie 2", vis: 56, size: (320, 256), opening: &[(Sync, 9.0)], group: &scottie(88.064) },
    Layout { name: "robot36",  label: "Robot 36",  vis: 8,  size: (320, 240), opening: &[],            group: &robot(88.0) },
    Layout { name: "pd120",    label: "PD120",     vis: 95, size: (640, 496), opening: &[],            group: &pd(121.6) },
    Layout { name: "pd180",    label: "PD180",     vis: 96, size: (640, 496), opening: &[],            group: &pd(183.04) },
    Layout { name: "robot24",  label: "Robot 24",  vis: 4,  size: (160, 120), opening: &[],            group: &robot_422(88.0) },
    Layout { name: "robot72",  label: "Robot 72",  vis: 12, size: (320, 240), opening: &[],            group: &robot_422(138.0) },
    Layout { name: "pd50",     label: "PD50",      vis: 93, size: (320, 256), opening: &[],            group: &pd(91.52) },
    Layout { name: "pd90",     label: "PD90",      vis: 99, size: (320, 256), opening: &[],            group: &pd(170.24) },
    Layout { name: "pd160",    label: "PD160",     vis: 98, size: (512, 400), opening: &[],            group: &pd(195.584) },
    Layout { name: "pd240",    label: "PD240",     vis: 97, size: (640, 496), opening: &[],            group: &pd(244.48) },
    Layout { name: "pd290",    label: "PD290",     vis: 94, size: (800, 616), opening: &[],            group: &pd(228.8) },
    Layout { name: "scottiedx", label: "Scottie DX", vis: 76, size: (320, 256), opening: &[(Sync, 9.0)], group: &scottie(345.6) },
    Layout { name: "sc2-180",  label: "Wraase SC2-180", vis: 55, size: (320, 256), opening: &[],            group: &wraase(235.0) },
];

/// Modes that are known only by their VIS codes.
#[rustfmt::skip]
const OTHER_MODES: &[(u8, &str)] = &[
    (0, "Robot 12"),
    (1, "Robot 8 B/W"), (2, "Robot 8 B/W"), (3, "Robot 8 B/W"), (5, "Robot 12 B/W"), (6, "Robot 12 B/W"), (7, "Robot 12 B/W"),
    (9, "Robot 24 B/W"), (10, "Robot 24 B/W"), (11, "Robot 24 B/W"), (13, "Robot 36 B/W"), (14, "Robot 36 B/W"), (15, "Robot 36 B/W"),
    (32, "Martin 4"), (36, "Martin 3"), (48, "Scottie 4"), (52, "Scottie 3"),
    (51, "Wraase SC2-30"), (59, "Wraase SC2-60"), (63, "Wraase SC2-120"),
    (64, "AVT 24"), (68, "AVT 90"), (72, "AVT 94"),
    (113, "Pasokon P3"), (114, "Pasokon P5"), (115, "Pasokon P7"),
];

/// An SSTV mode. It parses from, and is stored as, its [`name`](Self::name).
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Mode(pub(super) &'static Layout);

impl Mode {
    /// AntelSat's usual mode.
    pub const MARTIN_1: Self = Self(&TABLE[0]);
    /// AntelSat's faster mode.
    pub const MARTIN_2: Self = Self(&TABLE[1]);

    /// Every mode.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(Self)
    }

    /// The name for programs, such as `martin1`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The name for people, such as `Martin 1`.
    pub fn label(self) -> &'static str {
        self.0.label
    }

    /// The seven-bit code that announces the mode.
    pub fn vis(self) -> u8 {
        self.0.vis
    }

    /// The name for people of the mode with this VIS code, even of one that is not among [`all`](Self::all).
    pub fn label_of_vis(vis: u8) -> Option<&'static str> {
        let own = Self::all().map(|mode| (mode.vis(), mode.label()));
        let mut known = own.chain(OTHER_MODES.iter().copied());
        known.find(|(code, _)| *code == vis).map(|(_, label)| label)
    }

    /// Pixels in a row.
    pub fn width(self) -> usize {
        self.0.size.0
    }

    /// Rows in a picture.
    pub fn height(self) -> usize {
        self.0.size.1
    }

    /// How long a picture takes, with its header.
    pub fn duration_s(self) -> f64 {
        (HEADER_MS + length_ms(self.0.opening) + self.groups() as f64 * self.group_ms()) / 1000.0
    }

    pub(super) fn names() -> String {
        Self::all().map(Self::name).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn group_rows(self) -> usize {
        if self.0.group.iter().any(|&(part, _)| part == Scan(Luma(1))) {
            2
        } else {
            1
        }
    }

    pub(super) fn groups(self) -> usize {
        self.height() / self.group_rows()
    }

    pub(super) fn group_ms(self) -> f64 {
        length_ms(self.0.group)
    }

    pub(super) fn group_syncs(self) -> usize {
        self.0
            .group
            .iter()
            .filter(|&&(part, _)| part == Sync)
            .count()
    }

    pub(super) fn sync_period_ms(self) -> f64 {
        self.group_ms() / self.group_syncs() as f64
    }

    pub(super) fn sync_ms(self) -> f64 {
        self.0
            .group
            .iter()
            .find(|&&(part, _)| part == Sync)
            .map_or(0.0, |&(_, ms)| ms)
    }

    /// How far into a group its first pulse begins.
    pub(super) fn first_sync_ms(self) -> f64 {
        self.0
            .group
            .iter()
            .take_while(|&&(part, _)| part != Sync)
            .map(|(_, ms)| ms)
            .sum()
    }

    /// Everything before the first group.
    pub(super) fn header(self) -> impl Iterator<Item = (Part, f64)> {
        let leader = (Tone(LEADER_HZ), LEADER_MS);
        [leader, (Sync, LEADER_BREAK_MS), leader]
            .into_iter()
            .chain(vis_tones_hz(self.vis()).map(|hz| (Tone(hz), VIS_BIT_MS)))
            .chain(self.0.opening.iter().copied())
    }
}

/// The tones of the start bit, the code (low bit first), its even parity and the stop bit.
pub(super) fn vis_tones_hz(vis: u8) -> [f32; 10] {
    let byte = vis | (vis.count_ones() as u8 & 1) << 7;
    std::array::from_fn(|bit| match bit {
        0 | 9 => SYNC_HZ,
        _ if byte >> (bit - 1) & 1 == 1 => VIS_ONE_HZ,
        _ => VIS_ZERO_HZ,
    })
}

pub(super) fn length_ms(parts: Parts) -> f64 {
    parts.iter().map(|(_, ms)| ms).sum()
}

impl Eq for Mode {}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all()
            .find(|mode| mode.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::UnknownMode(name.to_owned()))
    }
}

impl TryFrom<String> for Mode {
    type Error = Error;

    fn try_from(name: String) -> Result<Self, Error> {
        name.parse()
    }
}

impl From<Mode> for String {
    fn from(mode: Mode) -> Self {
        mode.name().to_owned()
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
