//! The choice among the satellites and stations that were heard.

use yew::prelude::*;

use super::choice::{Choice, satellite_route};
use super::history::History;
use super::shown;
use crate::route;
use crate::ui::{Select, Tabs, TextField};
use crate::words;

/// More satellites than this, as a pass of APRS stations brings, go in a menu.
const MAX_TABS: usize = 6;
/// A browser is slow to draw a longer menu, and nobody reads one. The rest are found by name.
const MAX_LISTED: usize = 200;

#[derive(PartialEq)]
pub struct Menu {
    /// Each entry's place in the history, its title and its address.
    entries: Vec<(usize, AttrValue, route::Route)>,
    chosen: usize,
    /// How many there are, and how many of them match the search.
    total: usize,
    matching: usize,
}

impl Menu {
    pub fn new(history: &History, choice: &Choice, search: &str) -> Self {
        let satellites = &history.satellites;
        let search = search.trim().to_uppercase();
        let mut places: Vec<usize> = (0..satellites.len()).collect();
        if satellites.len() > MAX_LISTED {
            places.retain(|place| satellites[*place].name.to_uppercase().contains(&search));
        }
        let matching = places.len();
        if satellites.len() > MAX_TABS {
            places.sort_unstable_by_key(|place| {
                (satellites[*place].is_aprs, &satellites[*place].name)
            });
            places.truncate(MAX_LISTED);
        }
        if !places.contains(&choice.satellite) {
            places.insert(0, choice.satellite);
        }
        let entry = |place: usize| {
            let satellite = &satellites[place];
            let title = shown(&satellite.title()).into();
            (place, title, satellite_route(choice.all_passes, satellite))
        };
        Self {
            entries: places.into_iter().map(entry).collect(),
            chosen: choice.satellite,
            total: satellites.len(),
            matching,
        }
    }

    /// The menu, around the chosen satellite's `content`.
    pub fn view(&self, search: &UseStateHandle<String>, content: Html) -> Html {
        let entries = self.entries.clone();
        let on_select = Callback::from(move |chosen: usize| {
            if let Some((.., route)) = entries.iter().find(|(place, ..)| *place == chosen) {
                route::replace(route);
            }
        });
        if self.total <= MAX_TABS {
            let options: Vec<_> = self
                .entries
                .iter()
                .map(|(_, title, _)| title.clone())
                .collect();
            return html! {
                <Tabs label="Satellite" {options} selected={self.chosen} {on_select}>{ content }</Tabs>
            };
        }
        let options: Vec<(AttrValue, _)> = self
            .entries
            .iter()
            .map(|(place, title, _)| (place.to_string().into(), title.clone()))
            .collect();
        let hint = match self.matching {
            ..=MAX_LISTED => format!("{} of {} match.", self.matching, words::grouped(self.total)),
            matching => format!(
                "The menu has the first {MAX_LISTED} of {}.",
                words::grouped(matching)
            ),
        };
        let set_search = search.setter();
        html! {
            <>
                <div class="telemetry-menu">
                    <Select label="Satellite or station" {options} value={self.chosen.to_string()}
                        on_change={on_select.reform(|place: String| place.parse().unwrap_or(0))} />
                    if self.total > MAX_LISTED {
                        <TextField label="Find by name" kind="search" value={(**search).clone()} {hint}
                            on_input={move |text| set_search.set(text)} />
                    }
                </div>
                { content }
            </>
        }
    }
}
