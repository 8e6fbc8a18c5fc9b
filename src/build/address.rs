//! Keeps the draft and the address bar in step.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_workbench::{Draft, Edit, LinkError, edits_for_query};
use gloo::timers::callback::Timeout;
use yew::prelude::*;

use super::Tab;
use super::bench::{Bench, latest_draft};
use crate::browser;
use crate::route::{self, Route, use_route};

/// Safari allows only 100 changes of address in 30 seconds.
const WRITE_DELAY_MS: u32 = 400;

/// The draft's link, for when the page is reloaded at another place.
const KEPT_KEY: &str = "beaconscope.draft";

type Query = Vec<(String, String)>;

thread_local! {
    /// The query that was last read or written, and the draft that it stands for.
    static ADDRESSED: RefCell<Option<(Query, Rc<Draft>)>> = const { RefCell::new(None) };
}

/// The address that opens `tab` with this draft.
pub fn share(bench: &Bench, tab: Tab) -> Result<Route, LinkError> {
    Ok(tab
        .route()
        .with_param(Draft::LINK_KEY, latest_draft().to_link(&bench.library)?))
}

fn own_query(route: &Route) -> Query {
    route
        .query
        .iter()
        .filter(|(key, _)| key != "embed")
        .cloned()
        .collect()
}

/// Opens what the address holds, and writes changes back. Reports an address that cannot be opened.
#[hook]
pub fn use_address(bench: &Bench, on_error: Callback<String>) {
    let route = use_route();
    {
        let bench = bench.clone();
        use_effect_with(own_query(&route), move |query| {
            read(query, &bench, &on_error)
        });
    }
    let bench = bench.clone();
    use_effect_with((route, bench.draft.clone()), move |(route, _)| {
        let route = route.clone();
        let timer = Timeout::new(WRITE_DELAY_MS, move || write(&route, &bench));
        move || drop(timer)
    });
}

fn read(query: &Query, bench: &Bench, on_error: &Callback<String>) {
    let is_known =
        ADDRESSED.with_borrow(|last| last.as_ref().is_some_and(|(last, _)| last == query));
    if query.is_empty()
        && ADDRESSED.with_borrow(Option::is_none)
        && !bench.can_undo
        && let Some(link) = browser::tab::get(KEPT_KEY)
        && let Ok(draft) = Draft::from_link(&link, &bench.library)
    {
        bench.apply(Edit::Replace(draft.into()));
    }
    if query.is_empty() || is_known {
        return;
    }
    match edits_for_query(query, &bench.library) {
        Ok(edits) => edits.into_iter().for_each(|edit: Edit| bench.apply(edit)),
        Err(message) => on_error.emit(message),
    }
    ADDRESSED.set(Some((query.clone(), latest_draft())));
}

fn write(route: &Route, bench: &Bench) {
    let (tab, shown) = (Tab::of(route), (own_query(route), latest_draft()));
    let is_current = ADDRESSED.with_borrow(|last| last.as_ref() == Some(&shown));
    let is_untouched = shown.0.is_empty() && !bench.can_undo;
    // The simulators link to the editor. Going back from there must not undo what was typed.
    if is_current || is_untouched || tab == Tab::Satellites || route::current(false) != *route {
        return;
    }
    let shared = share(bench, tab).unwrap_or_else(|_| tab.route());
    if let Some(link) = shared.param(Draft::LINK_KEY) {
        browser::tab::set(KEPT_KEY, link);
    }
    ADDRESSED.set(Some((own_query(&shared), shown.1)));
    route::replace(&shared);
}
