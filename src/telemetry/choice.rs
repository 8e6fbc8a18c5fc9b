//! Which satellite and fields are on show. The address holds the choice, so any view has a link.

use super::history::{Channel, History, Satellite, key};
use crate::route::{Place, Route};

/// There are as many colours.
pub const MAX_PLOTTED: usize = 8;
const DEFAULT_PLOTTED: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub all_passes: bool,
    pub satellite: usize,
    pub channels: Vec<usize>,
}

pub fn wants_all_passes(route: &Route) -> bool {
    route.param("passes") == Some("all")
}

pub fn passes_route(all: bool) -> Route {
    let route = Route::to(Place::Telemetry);
    if all {
        route.with_param("passes", "all")
    } else {
        route
    }
}

pub fn satellite_route(all_passes: bool, satellite: &Satellite) -> Route {
    passes_route(all_passes).with_param("satellite", satellite.title())
}

impl Choice {
    /// `None` while there is no satellite.
    pub fn from_route(route: &Route, history: &History) -> Option<Self> {
        let linked = route
            .param("format")
            .zip(route.param("field"))
            .map(|(format, field)| key(format, field));
        let keys = route.param("plot").map(Into::into).or(linked);
        let wanted = |satellite: &Satellite| {
            let plottable = |key| {
                satellite
                    .find(key)
                    .filter(|place| !satellite.channels[*place].numbers.is_empty())
            };
            keys.as_ref().map(|keys| {
                keys.split(',')
                    .filter_map(plottable)
                    .take(MAX_PLOTTED)
                    .collect::<Vec<_>>()
            })
        };
        let name = route.param("satellite");
        let fitness = |(place, satellite): &(usize, &Satellite)| {
            let is_titled = name.is_some_and(|name| name == satellite.title());
            let has_fields = wanted(satellite).is_some_and(|channels| !channels.is_empty());
            let is_mission = !satellite.is_aprs && !satellite.channels.is_empty();
            (
                is_titled,
                name == Some(&satellite.name),
                has_fields,
                is_mission,
                std::cmp::Reverse(*place),
            )
        };
        let (place, satellite) = history.satellites.iter().enumerate().max_by_key(fitness)?;
        let channels = wanted(satellite)
            .filter(|channels| !channels.is_empty() || route.param("plot") == Some(""));
        Some(Self {
            all_passes: wants_all_passes(route),
            satellite: place,
            channels: channels.unwrap_or_else(|| default_channels(satellite)),
        })
    }

    /// The address with `channel` added to the plot or taken off it. A full plot drops its oldest field.
    pub fn toggled(&self, satellite: &Satellite, channel: usize) -> Route {
        let mut channels = self.channels.clone();
        channels.retain(|plotted| *plotted != channel);
        if channels.len() == self.channels.len() {
            channels.push(channel);
        }
        let kept = &channels[channels.len().saturating_sub(MAX_PLOTTED)..];
        let keys: Vec<_> = kept
            .iter()
            .map(|place| satellite.channels[*place].key())
            .collect();
        satellite_route(self.all_passes, satellite).with_param("plot", keys.join(","))
    }
}

/// Main values before others, measurements before counters and states, and a line before a lone point.
fn default_channels(satellite: &Satellite) -> Vec<usize> {
    let mut places = satellite.ranked(&|Channel {
                                            latest: field,
                                            numbers,
                                            ..
                                        }| {
        let faults = [
            matches!(field.unit(), "" | "s"),
            !field.is_main(),
            numbers.len() < 2,
        ];
        (!numbers.is_empty()).then(|| {
            faults
                .into_iter()
                .fold(0, |rank, fault| rank * 2 + i64::from(fault))
        })
    });
    places.truncate(DEFAULT_PLOTTED);
    places
}

#[cfg(test)]
mod tests {
    use super::super::history::tests::hear;
    use super::*;
    use crate::route::plot_link;

    #[test]
    fn a_link_picks_the_satellite_and_toggling_keeps_it() {
        let mut history = History::default();
        hear(
            &mut history,
            &[
                (0, "N0CALL>APRS:T#001,100"),
                (1, "KK6XXX>CQ:KK6XXX  00020001BV=7.0V,RC=3|"),
            ],
        );
        let choose =
            |route: &Route| Choice::from_route(&Route::parse(&route.href()), &history).unwrap();
        let plotted = |choice: &Choice| {
            let channels = &history.satellites[choice.satellite].channels;
            choice
                .channels
                .iter()
                .map(|place| channels[*place].latest.name())
                .collect::<Vec<_>>()
        };
        assert_eq!(plotted(&choose(&passes_route(false)))[0], "bv");
        let linked = choose(&plot_link("aprs", "a1"));
        assert_eq!(plotted(&linked), ["a1"]);
        let none = choose(&linked.toggled(&history.satellites[0], linked.channels[0]));
        assert_eq!((none.satellite, none.channels.len()), (0, 0));
    }
}
