//! The satellites, indexed by number, callsign and link.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use crate::satellite::split_callsign;
use crate::{Corrections, Elements, Link, Satellite};

/// Transmitters listed at 1123 to 1240 baud are all heard as 1200.
const BAUD_TOLERANCE: f64 = 0.07;

static BUILT_IN: LazyLock<Catalogue> = LazyLock::new(|| {
    let file = Corrections::parse(include_str!("../catalogue.toml"));
    let file = file.expect("the built-in catalogue is valid");
    Catalogue::new(file.satellites().iter().cloned().map(Arc::new).collect())
});

/// The known satellites. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Catalogue(pub(crate) Arc<Index>);

/// The numbers in it are places in `satellites`.
#[derive(Debug, Default)]
pub(crate) struct Index {
    pub satellites: Vec<Arc<Satellite>>,
    by_norad: BTreeMap<u32, usize>,
    /// Each with the SSID that it is limited to.
    pub by_callsign: BTreeMap<String, Vec<(Option<u8>, usize)>>,
    by_link: BTreeMap<Link, Vec<usize>>,
    pub with_signatures: Vec<usize>,
}

impl PartialEq for Catalogue {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.satellites() == other.satellites()
    }
}

impl Catalogue {
    fn new(mut satellites: Vec<Arc<Satellite>>) -> Self {
        satellites.sort_by_cached_key(|satellite| satellite.name.to_lowercase());
        let mut index = Index::default();
        for (place, satellite) in satellites.iter().enumerate() {
            index.by_norad.insert(satellite.norad, place);
            for (callsign, ssid) in satellite
                .callsigns
                .iter()
                .filter_map(|text| split_callsign(text))
            {
                let users = index.by_callsign.entry(callsign).or_default();
                users.push((ssid, place));
            }
            for link in satellite.links() {
                index.by_link.entry(link).or_default().push(place);
            }
            if !satellite.signatures.is_empty() {
                index.with_signatures.push(place);
            }
        }
        Self(Arc::new(Index {
            satellites,
            ..index
        }))
    }

    /// The catalogue that comes with this release.
    pub fn builtin() -> &'static Self {
        &BUILT_IN
    }

    /// This catalogue with a user's entries, each in place of any with the same NORAD number.
    #[must_use]
    pub fn corrected(&self, corrections: &Corrections) -> Self {
        let new = corrections.satellites();
        if new.is_empty() {
            return self.clone();
        }
        let is_kept = |old: &&Arc<Satellite>| new.iter().all(|new| new.norad != old.norad);
        let kept = self.satellites().iter().filter(is_kept).cloned();
        Self::new(kept.chain(new.iter().cloned().map(Arc::new)).collect())
    }

    /// Where the facts come from, as a sentence.
    pub fn credit(&self) -> &'static str {
        "Names and downlinks are facts gathered by the gr-satellites project (August 2026). Format names are those of SatNOGS."
    }

    /// Every satellite, by name.
    pub fn satellites(&self) -> &[Arc<Satellite>] {
        &self.0.satellites
    }

    /// The satellite with this NORAD number.
    pub fn get(&self, norad: u32) -> Option<&Arc<Satellite>> {
        Some(&self.0.satellites[*self.0.by_norad.get(&norad)?])
    }

    /// The satellite that these elements are of. One that is not listed has only their name and number.
    pub fn satellite_of(&self, elements: &Elements) -> Arc<Satellite> {
        let norad = elements.norad();
        self.get(norad).cloned().unwrap_or_else(|| {
            Arc::new(match elements.name() {
                "" => Satellite::new(format!("NORAD {norad}"), norad),
                name => Satellite::new(name, norad),
            })
        })
    }

    /// The satellites that transmit on this link, by name.
    pub fn on_link(&self, link: Link) -> Vec<&Arc<Satellite>> {
        let places = self.places_on(link).into_iter();
        places.map(|place| &self.0.satellites[place]).collect()
    }

    pub(crate) fn places_on(&self, heard: Link) -> Vec<usize> {
        let is_alike = |listed: &Link| {
            let ratio = f64::from(listed.baud()) / f64::from(heard.baud());
            listed.modulation() == heard.modulation()
                && (ratio - 1.0).abs() <= BAUD_TOLERANCE
                && listed.framing().name() == heard.framing().name()
        };
        let alike = self.0.by_link.iter().filter(|(link, _)| is_alike(link));
        let mut places: Vec<_> = alike.flat_map(|(_, places)| places).copied().collect();
        places.sort_unstable();
        places.dedup();
        places
    }
}
