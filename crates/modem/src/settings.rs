//! What a receiver listens for.

use serde::{Deserialize, Serialize};

use crate::mode::check_rate;
use crate::{Error, Framing, Link, Mode, Modulation};

/// The bauds that are searched unasked. Each finds clocks 5% either side, so 1200 finds 1250 too.
const SEARCHED_BAUDS: &[(Modulation, &[u32])] = &[
    (Modulation::Afsk, &[300, 1200, 2400, 4800]),
    (
        Modulation::Fsk,
        &[
            300, 600, 1000, 1200, 2000, 2400, 3000, 4800, 9600, 12_500, 19_200, 38_400,
        ],
    ),
    (Modulation::Bpsk, &[1200, 2400, 4800, 9600]),
];

/// What to listen for. The default is everything, with repair.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The modes to decode at once. All of [`Mode::ALL`] means every link too: see [`Settings::is_auto`].
    pub modes: Vec<Mode>,
    /// Whether a frame with a wrong FCS may be mended by inverting its least reliable symbols.
    pub repair: bool,
    /// Links to decode beside the modes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Link>,
    /// Whether to report [doubtful](crate::packet::HeardFrame::doubtful) frames too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub doubtful: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(Mode::ALL, true)
    }
}

impl Settings {
    /// Settings for these modes.
    pub fn new(modes: &[Mode], repair: bool) -> Self {
        Self {
            modes: modes.to_vec(),
            repair,
            links: Vec::new(),
            doubtful: false,
        }
    }

    /// Settings for these links alone.
    pub fn for_links(links: &[Link], repair: bool) -> Self {
        Self {
            links: links.to_vec(),
            ..Self::new(&[], repair)
        }
    }

    /// Whether every framing is searched for, at every usual baud of every modulation.
    pub fn is_auto(&self) -> bool {
        Mode::ALL.iter().all(|mode| self.modes.contains(mode))
    }

    /// The links that are named, by themselves or by a mode.
    pub(crate) fn chosen_links(&self) -> Vec<Link> {
        let presets = Mode::PACKET.iter().filter(|mode| self.modes.contains(mode));
        let named = presets
            .filter_map(|mode| mode.link())
            .chain(self.links.iter().copied());
        // Slow AX.25 is as often scrambled as not, and a listener seldom knows which.
        let scrambled = |link: Link| {
            let is_either = link.modulation() != Modulation::Afsk
                && link.baud() <= 1200
                && link.framing().is_hdlc();
            is_either.then(|| Link::new(link.modulation(), link.baud(), Framing::hdlc(true)))
        };
        named
            .flat_map(|link| scrambled(link).into_iter().chain([link]))
            .collect()
    }

    /// The links that are searched for without being named.
    pub(crate) fn searched_links(&self) -> impl Iterator<Item = Link> {
        let searched = SEARCHED_BAUDS.iter().filter(|_| self.is_auto());
        let signals = searched
            .flat_map(|&(modulation, bauds)| bauds.iter().map(move |&baud| (modulation, baud)));
        signals.flat_map(|(modulation, baud)| {
            Framing::all().map(move |framing| Link::new(modulation, baud, framing))
        })
    }

    /// The modes and links that the sample rate is too low for. It is an error if that leaves none.
    pub(crate) fn too_fast_for(&self, rate_hz: u32) -> Result<(Vec<Mode>, Vec<Link>), Error> {
        Mode::Afsk1200.check_rate(rate_hz)?;
        let wanted = Mode::ALL.iter().filter(|mode| self.modes.contains(mode));
        let (modes, skipped): (Vec<Mode>, Vec<Mode>) =
            wanted.partition(|mode| mode.check_rate(rate_hz).is_ok());
        let (links, skipped_links): (Vec<Link>, Vec<Link>) = self
            .links
            .iter()
            .partition(|link| link.min_rate_hz() <= rate_hz);
        if modes.is_empty() && links.is_empty() {
            skipped
                .iter()
                .try_for_each(|mode| mode.check_rate(rate_hz))?;
            skipped_links
                .iter()
                .try_for_each(|&link| check_rate(link, rate_hz))?;
        }
        Ok((skipped, skipped_links))
    }
}
