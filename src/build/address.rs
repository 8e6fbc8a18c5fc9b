//! Keeps the draft and the address bar in step.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_workbench::{Draft, Edit, LinkError, edits_for_query};
use gloo::timers::callback::Timeout;
use yew::prelude::*;

use super::bench::{Bench, latest_draft};
use super::{Tab, autosave};
use crate::route::{self, Route, use_route};

/// Safari allows only 100 changes of address in 30 seconds.
const WRITE_DELAY_MS: u32 = 400;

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

pub(super) fn own_query(route: &Route) -> Query {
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
        if bench.can_undo {
            autosave::save(&latest_draft(), &bench.library);
        }
        let route = route.clone();
        let timer = Timeout::new(WRITE_DELAY_MS, move || write(&route, &bench));
        move || drop(timer)
    });
}

fn read(query: &Query, bench: &Bench, on_error: &Callback<String>) {
    let is_first = ADDRESSED.with_borrow(Option::is_none) && !bench.can_undo;
    if is_first && let Some(draft) = autosave::restore(&bench.library) {
        bench.apply(Edit::Replace(draft.into()));
        // The address may lag behind the restored draft, so it is marked as not yet written.
        return ADDRESSED.set(Some((query.clone(), bench.draft.clone())));
    }
    let is_known =
        ADDRESSED.with_borrow(|last| last.as_ref().is_some_and(|(last, _)| last == query));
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
    ADDRESSED.set(Some((own_query(&shared), shown.1)));
    route::replace(&shared);
    autosave::save(&latest_draft(), &bench.library);
}
