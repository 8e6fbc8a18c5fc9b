//! A menu of satellites.

use beaconscope_telemetry::sky::Satellite;
use yew::prelude::*;

use crate::state::use_formats;
use crate::ui::Select;

#[derive(PartialEq, Properties)]
pub struct PickerProps {
    pub label: AttrValue,
    /// What choosing none is called.
    pub none: AttrValue,
    #[prop_or_default]
    pub value: Option<u32>,
    /// The NORAD numbers of the likely ones, which come first.
    #[prop_or_default]
    pub likely: Vec<u32>,
    #[prop_or_default]
    pub hint: Option<AttrValue>,
    pub on_change: Callback<Option<u32>>,
}

#[component]
pub fn Picker(props: &PickerProps) -> Html {
    let library = use_formats().library();
    let catalogue = library.catalogue();
    let option = |satellite: &Satellite, remark: &str| {
        (
            satellite.norad.to_string().into(),
            format!("{}{remark}", satellite.name).into(),
        )
    };
    let mut options: Vec<(AttrValue, AttrValue)> = vec![("".into(), props.none.clone())];
    let likely = props
        .likely
        .iter()
        .filter_map(|&norad| catalogue.get(norad));
    options.extend(likely.map(|satellite| option(satellite, " · fits")));
    let others = catalogue
        .satellites()
        .iter()
        .filter(|satellite| !props.likely.contains(&satellite.norad));
    options.extend(others.map(|satellite| option(satellite, "")));
    html! {
        <Select label={&props.label} {options} hint={props.hint.clone()}
            value={props.value.map(|norad| norad.to_string()).unwrap_or_default()}
            on_change={props.on_change.reform(|norad: String| norad.parse().ok())} />
    }
}
