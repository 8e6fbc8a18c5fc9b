//! Addresses inside the site. They live in the URL's fragment, so any static host and sub-path serves them.

use gloo::utils::window;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use wasm_bindgen::JsValue;
use yew::prelude::*;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~');
const EMBED: &str = "embed";

/// A page of the site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Place {
    #[default]
    Listen,
    Telemetry,
    Build,
    Explore,
    Demo,
    Manual,
    Sky,
}

impl Place {
    const NAMED: &[Self] = &[
        Self::Telemetry,
        Self::Build,
        Self::Explore,
        Self::Demo,
        Self::Manual,
        Self::Sky,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Sky => "Sky",
            Self::Listen => "Listen",
            Self::Telemetry => "Telemetry",
            Self::Build => "Build",
            Self::Explore => "Explore",
            Self::Demo => "Demo",
            Self::Manual => "Manual",
        }
    }
}

/// A place, the path after it, and the query: `#/build/satellites?key=value`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Route {
    pub place: Place,
    pub path: Vec<String>,
    pub query: Vec<(String, String)>,
}

impl Route {
    pub fn to(place: Place) -> Self {
        Self {
            place,
            ..Self::default()
        }
    }

    /// Reads a fragment. One that names no place leads to Listen.
    pub fn parse(fragment: &str) -> Self {
        let fragment = fragment.trim_start_matches('#');
        let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
        let mut path = path
            .split('/')
            .filter(|part| !part.is_empty())
            .map(unescape)
            .peekable();
        let first = path.peek().map_or("", String::as_str);
        let place = Place::NAMED
            .iter()
            .copied()
            .find(|place| place.title().eq_ignore_ascii_case(first));
        let query = query
            .split('&')
            .filter(|pair| !pair.is_empty())
            .map(|pair| {
                let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
                (unescape(key), unescape(value))
            });
        Self {
            place: place.unwrap_or_default(),
            path: path.skip(usize::from(place.is_some())).collect(),
            query: query.collect(),
        }
    }

    #[must_use]
    pub fn with_segment(mut self, segment: impl ToString) -> Self {
        self.path.push(segment.to_string());
        self
    }

    /// Sets a key of the query, in place of any value that it had.
    #[must_use]
    pub fn with_param(mut self, key: &str, value: impl ToString) -> Self {
        self.query.retain(|(other, _)| other != key);
        self.query.push((key.to_owned(), value.to_string()));
        self
    }

    pub fn segment(&self, index: usize) -> Option<&str> {
        self.path.get(index).map(String::as_str)
    }

    pub fn param(&self, key: &str) -> Option<&str> {
        let (_, value) = self.query.iter().find(|(other, _)| other == key)?;
        Some(value)
    }

    /// Whether the view is wanted without the navigation, as in an iframe.
    pub fn embed(&self) -> bool {
        self.param(EMBED).is_some()
    }

    /// The value for a link's `href`.
    pub fn href(&self) -> String {
        let place = (self.place != Place::Listen).then(|| self.place.title().to_lowercase());
        let path: Vec<_> = place
            .iter()
            .chain(&self.path)
            .map(|part| escape(part))
            .collect();
        let mut href = format!("#/{}", path.join("/"));
        for (index, (key, value)) in self.query.iter().enumerate() {
            href.push(if index == 0 { '?' } else { '&' });
            href += &escape(key);
            if !value.is_empty() {
                href.push('=');
                href += &escape(value);
            }
        }
        href
    }
}

fn escape(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string()
}

fn unescape(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// Opens a frame (without its FCS) in Explore or Build.
pub fn frame_link(place: Place, frame: &[u8], mode_name: &str) -> Route {
    Route::to(place)
        .with_param("frame", hex::encode(frame))
        .with_param("mode", mode_name)
}

/// Opens the plot of one field.
pub fn plot_link(format_id: &str, field: &str) -> Route {
    Route::to(Place::Telemetry)
        .with_param("format", format_id)
        .with_param("field", field)
}

/// The whole URL, for sharing.
pub fn absolute(route: &Route) -> String {
    let url = window().location().href().unwrap_or_default();
    format!(
        "{}{}",
        url.split('#').next().unwrap_or_default(),
        route.href()
    )
}

/// Goes to `route`, leaving an entry in the history.
pub fn navigate(route: &Route) {
    let _ = window().location().set_hash(&route.href());
}

/// Goes to `route` in place of the present entry in the history.
pub fn replace(route: &Route) {
    rewrite_address(route);
    if let Ok(event) = Event::new("hashchange") {
        let _ = window().dispatch_event(&event);
    }
}

fn rewrite_address(route: &Route) {
    if let Ok(history) = window().history() {
        let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&route.href()));
    }
}

/// The route in the address bar. An embedded view stays embedded wherever its links lead.
pub(crate) fn current(was_embedded: bool) -> Route {
    let location = window().location();
    let mut route = Route::parse(&location.hash().unwrap_or_default());
    let before_fragment = Route::parse(&location.search().unwrap_or_default());
    if !route.embed() && (was_embedded || before_fragment.embed()) {
        route = route.with_param(EMBED, "");
        rewrite_address(&route);
    }
    route
}

#[hook]
pub fn use_route() -> Route {
    use_context().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_place_path_and_query() {
        let route = Route::parse("#/Explore/lesson/3?frame=82a0&embed");
        assert_eq!(route.place, Place::Explore);
        assert_eq!(route.path, ["lesson", "3"]);
        assert_eq!(route.param("frame"), Some("82a0"));
        assert!(route.embed());
    }

    #[test]
    fn anything_else_is_listen() {
        for fragment in ["", "#", "#/", "#/nowhere", "#?%", "#/?embed"] {
            assert_eq!(Route::parse(fragment).place, Place::Listen, "{fragment}");
        }
        assert_eq!(Route::default().href(), "#/");
    }

    #[test]
    fn any_text_survives_a_link() {
        let route = Route::to(Place::Build)
            .with_segment("a/b?")
            .with_param("t", "1+1=2 & #é%");
        assert_eq!(
            route.href(),
            "#/build/a%2Fb%3F?t=1%2B1%3D2%20%26%20%23%C3%A9%25"
        );
        assert_eq!(Route::parse(&route.href()), route);
    }
}
