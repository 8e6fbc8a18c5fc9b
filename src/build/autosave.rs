//! Keeps the draft in the tab's storage, so that a reload loses nothing.

use std::sync::Arc;

use beaconscope_telemetry::Library;
use beaconscope_workbench::{Draft, PictureChoice};

use super::address::own_query;
use crate::browser::tab;
use crate::route::{self, Route};

/// The draft as its share link, which carries the version of all four.
const DRAFT_KEY: &str = "beaconscope.draft";
/// The query that the address bar had then, and on a second line the one before. The address lags
/// behind the typing, and may change once more after a reload has begun.
const QUERY_KEY: &str = "beaconscope.draft.query";
/// The two things that a share link leaves out.
const REPLACES_KEY: &str = "beaconscope.draft.replaces";
const PICTURE_KEY: &str = "beaconscope.draft.picture";

/// The address bar's query, as text.
fn query() -> String {
    let route = Route {
        query: own_query(&route::current(false)),
        ..Route::default()
    };
    route.href().trim_start_matches("#/").into()
}

pub fn save(draft: &Draft, library: &Library) {
    if let Ok(link) = draft.to_link(library) {
        let replaces = draft
            .design
            .as_ref()
            .and_then(|design| design.replaces.as_deref());
        tab::set(DRAFT_KEY, &link);
        let query = query();
        let queries = tab::get(QUERY_KEY).unwrap_or_default();
        let latest = queries.lines().next().unwrap_or_default();
        if latest != query {
            tab::set(QUERY_KEY, &format!("{query}\n{latest}"));
        }
        tab::set(REPLACES_KEY, replaces.unwrap_or_default());
    }
}

/// Apart from the rest, since it is large and seldom changes.
pub fn save_picture(picture: &PictureChoice) {
    // If the new one does not fit, the old one must not come back in its place.
    tab::set(PICTURE_KEY, "");
    tab::set(PICTURE_KEY, &picture.own_to_text().unwrap_or_default());
}

/// The saved draft, unless the address asks for something else.
pub fn restore(library: &Library) -> Option<Draft> {
    let query = query();
    if !query.is_empty() && !tab::get(QUERY_KEY)?.lines().any(|known| known == query) {
        return None;
    }
    let mut draft = Draft::from_link(&tab::get(DRAFT_KEY)?, library).ok()?;
    if let Some(design) = &mut draft.design {
        design.replaces = tab::get(REPLACES_KEY).filter(|id| !id.is_empty());
    }
    let picture = tab::get(PICTURE_KEY).and_then(|text| PictureChoice::own_from_text(&text));
    draft.picture.own = picture.map(Arc::new);
    Some(draft)
}
