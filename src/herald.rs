//! Says when a satellite has repeated the user's own packet, and leads to the map once APRS is heard.
//! It is no part of `map`, so that a page can show it without loading the map's code.

use std::rc::Rc;

use beaconscope_station::{Timestamp, aprs};
use beaconscope_telemetry::Library;
use yew::prelude::*;

use crate::route::{Place, Route};
use crate::state::sky::use_sky;
use crate::state::{Pass, PassId, Shared, use_formats, use_log, use_watch};
use crate::ui::{Button, Glyph, Icon, Kind, text};
use crate::words;

pub const MAP_SEGMENT: &str = "map";
/// Of each lot of new records, only the last so many are read to see whether they are APRS.
const MOST_READ: usize = 300;

pub fn map_route() -> Route {
    Route::to(Place::Telemetry).with_segment(MAP_SEGMENT)
}

#[derive(Default)]
struct Watch {
    /// The log's epoch and the callsign, and how much of each pass has been seen under them.
    basis: (u64, String),
    seen: Vec<(PassId, usize)>,
    has_aprs: bool,
    echoes: usize,
    latest: Option<Echo>,
}

struct Echo {
    satellite: String,
    source: String,
    text: String,
    time: Option<Timestamp>,
    simulated: bool,
}

impl Watch {
    fn look(&mut self, passes: &[Rc<Pass>], basis: (u64, String), library: &Library) {
        if basis != self.basis
            || !self
                .seen
                .iter()
                .map(|(id, _)| id)
                .eq(passes.iter().map(|pass| &pass.id))
        {
            let seen = passes.iter().map(|pass| (pass.id.clone(), 0)).collect();
            *self = Self {
                basis,
                seen,
                ..Self::default()
            };
        }
        let callsign = &self.basis.1;
        for (pass, (_, seen)) in passes.iter().zip(&mut self.seen) {
            let new = pass
                .entries()
                .get(std::mem::replace(seen, pass.entries().len())..)
                .unwrap_or_default();
            let records = || new.iter().map(|entry| &entry.record);
            self.has_aprs = self.has_aprs
                || records()
                    .rev()
                    .take(MOST_READ)
                    .any(|record| aprs::is_aprs(record, library));
            let echoes = records()
                .take_while(|_| !callsign.is_empty())
                .filter_map(|record| Some((record, aprs::echo(record, callsign, library)?)));
            if let Some((record, satellite)) = echoes.inspect(|_| self.echoes += 1).last() {
                let description = record.describe(library);
                self.latest = Some(Echo {
                    satellite,
                    source: description.source.unwrap_or_default(),
                    text: description.text,
                    time: record.time.or_else(|| pass.time_at(record.offset_s?)),
                    simulated: pass.simulated || record.simulated || record.built,
                });
            }
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct HeraldProps {
    #[prop_or_default]
    pub on_map: bool,
}

#[component]
pub fn Herald(props: &HeraldProps) -> Html {
    let (log, library, sky) = (use_log(), use_formats().library(), use_sky());
    thread_local!(static DISMISSED: Shared<(Option<PassId>, usize)> = Shared::default());
    let (watch, dismissed) = (use_mut_ref(Watch::default), DISMISSED.with(Shared::clone));
    use_watch(&dismissed);
    let mut watch = watch.borrow_mut();
    watch.look(
        &log.book.read().shown(),
        (log.epoch(), sky.home.callsign.clone()),
        &library,
    );
    // One more echo, or another pass, brings the notice back.
    let news = (watch.seen.last().map(|(id, _)| id.clone()), watch.echoes);
    let echo = watch.latest.as_ref().filter(|_| *dismissed.read() != news);
    let to_map = !props.on_map && (watch.has_aprs || watch.echoes > 0);
    html! {
        <>
            if let Some(echo) = echo {
                <div class="map-echo" role="alert">
                    <Glyph icon={Icon::Satellite} />
                    <div>
                        <strong>{ text(&format!("{} repeated you, {}!", echo.satellite, echo.source)) }</strong>
                        <p>
                            { if echo.simulated { "This one was simulated" } else { "Your packet went to space and came back" } }
                            { echo.time.map(|time| format!(" at {}", words::utc(time))) }
                            { (watch.echoes > 1).then(|| format!(", the latest of {}", watch.echoes)) }
                            { "." }
                        </p>
                        <p class="mono small">{ text(&echo.text) }</p>
                    </div>
                    <Button kind={Kind::Quiet} icon={Icon::Close} label="Dismiss" onclick={move |_| dismissed.set(news.clone())} />
                </div>
            }
            if to_map {
                <a class="map-lead" href={map_route().href()}>
                    <Glyph icon={Icon::Map} />{ "APRS was heard. See the stations on the map" }<Glyph icon={Icon::Right} />
                </a>
            }
        </>
    }
}
