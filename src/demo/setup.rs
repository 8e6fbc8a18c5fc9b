//! The stand's options. The address holds them, so a bookmark brings the same stand back.

use gloo::utils::window;
use yew::prelude::*;

use super::sign::next_pass;
use crate::browser;
use crate::route::{self, Route, use_route};
use crate::state::sky::use_sky;
use crate::state::{use_formats, use_listener};
use crate::ui::{Button, Checkbox, Help, Kind, Select, text};

pub const FORMAT: &str = "format";
pub const RADIO: &str = "radio";
pub const QR: &str = "qr";

/// Sets an option, or with `None` takes it out.
fn set(route: &Route, key: &str, value: Option<&str>) {
    let mut route = route.clone().with_param(key, value.unwrap_or_default());
    route
        .query
        .retain(|(other, _)| other != key || value.is_some());
    route::replace(&route);
}

#[derive(PartialEq, Properties)]
pub struct SetupProps {
    pub on_done: Callback<MouseEvent>,
}

#[component]
pub fn Setup(SetupProps { on_done }: &SetupProps) -> Html {
    let (here, formats, listener, sky) = (use_route(), use_formats(), use_listener(), use_sky());
    let (library, has_radio) = (formats.library(), here.param(RADIO).is_some());
    let own = formats
        .saved()
        .iter()
        .filter_map(|format| library.get(&format.id));
    let built_in = library
        .definitions()
        .filter(|it| formats.saved().iter().all(|saved| saved.id != it.id()));
    let usable = own
        .chain(built_in)
        .filter(|it| has_radio || it.can_encode());
    let none = if has_radio {
        "Whichever is heard"
    } else {
        "The simulated satellites"
    };
    let options: Vec<_> = [("".into(), none.into())]
        .into_iter()
        .chain(usable.map(|it| (it.id().to_owned().into(), text(it.name()).into())))
        .collect();
    let [for_format, for_radio, for_code] = [(); 3].map(|()| here.clone());
    let on_radio = move |wanted: bool| {
        let is_live = listener.status.read().is_live();
        match (wanted, is_live) {
            (true, false) => listener.listen(),
            (false, true) => listener.stop(),
            _ => {}
        }
        set(&for_radio, RADIO, wanted.then_some(""));
    };
    let host = window().location().hostname().unwrap_or_default();
    let is_private = matches!(host.as_str(), "localhost" | "127.0.0.1" | "[::1]");
    html! {
        <section class="demo-card demo-setup" aria-label="Set up">
            <Select label="Gauges show" {options} value={here.param(FORMAT).unwrap_or_default().to_owned()}
                on_change={move |id: String| set(&for_format, FORMAT, Some(&*id).filter(|id| !id.is_empty()))}
                hint="Your own formats from Build come first." />
            <Checkbox label="Listen to a real radio" checked={has_radio} on_change={on_radio}
                hint="What it hears is kept in the log." />
            if has_radio { <crate::listen::InputChoice /> }
            <Checkbox label="Show this page's address as a QR code" checked={here.param(QR).is_some()}
                on_change={move |wanted: bool| set(&for_code, QR, wanted.then_some(""))}
                hint={is_private.then_some("This address works only on this computer. Open a hosted copy for visitors' phones.")} />
            if next_pass(&sky, browser::now()).is_none() {
                <p>{ "To count down to the space station, give your place and fetch the orbits in " }<a href="#/sky">{ "Sky" }</a>{ "." }</p>
            }
            <div class="row"><Button kind={Kind::Primary} onclick={on_done}>{ "Done" }</Button><Help to="stand" /></div>
        </section>
    }
}
