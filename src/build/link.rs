//! The choice of a packet's link: a usual one from a menu, or any modulation, baud and framing.

use beaconscope_modem::{Framing, Link, Modulation};
use beaconscope_workbench::Edit;
use yew::prelude::*;

use super::bench::BenchProps;
use crate::ui::{Select, TextField};

/// The usual links and `chosen`, for a menu.
pub fn link_options(chosen: Link) -> Vec<(AttrValue, AttrValue)> {
    let unusual = Some(chosen).filter(|chosen| Link::common().all(|link| link != *chosen));
    let links = unusual.into_iter().chain(Link::common());
    links
        .map(|link| (link.to_string().into(), link.label().into()))
        .collect()
}

/// An input whose text counts once it can be read, and stays as typed until then.
#[derive(PartialEq, Properties)]
struct PartProps {
    label: AttrValue,
    link: Link,
    show: Callback<Link, String>,
    read: Callback<(Link, String), Result<Link, String>>,
    on_link: Callback<Link>,
    #[prop_or_default]
    hint: Option<AttrValue>,
}

#[component]
fn TypedPart(props: &PartProps) -> Html {
    // The text, the link that it gave or was typed over, and its mistake.
    let typed = use_state(|| None::<(String, Link, Option<String>)>);
    let (value, error) = match &*typed {
        Some((text, link, error)) if *link == props.link => (text.clone(), error.clone()),
        _ => (props.show.emit(props.link), None),
    };
    let (link, read, on_link) = (props.link, props.read.clone(), props.on_link.clone());
    let on_input = move |text: String| {
        let result = read.emit((link, text.clone()));
        typed.set(Some((
            text,
            *result.as_ref().unwrap_or(&link),
            result.clone().err(),
        )));
        result.into_iter().for_each(|link| on_link.emit(link));
    };
    html! {
        <TextField label={&props.label} mono=true {value} {on_input} error={error.map(AttrValue::from)} hint={props.hint.clone()} />
    }
}

fn with_baud((link, text): (Link, String)) -> Result<Link, String> {
    let baud = text
        .trim()
        .parse()
        .ok()
        .filter(|baud| Link::BAUDS.contains(baud));
    let (least, most) = Link::BAUDS.into_inner();
    let baud = baud.ok_or_else(|| format!("Give a whole number from {least} to {most}."))?;
    Ok(Link::new(link.modulation(), baud, link.framing()))
}

fn options_of(link: Link) -> String {
    link.framing()
        .to_string()
        .split(':')
        .skip(1)
        .collect::<Vec<_>>()
        .join(" ")
}

fn with_options((link, text): (Link, String)) -> Result<Link, String> {
    let words = text.split([' ', ',', ':']).filter(|word| !word.is_empty());
    let text = words.fold(link.framing().name().to_owned(), |text, word| {
        text + ":" + word
    });
    let framing = text
        .parse::<Framing>()
        .map_err(|error| format!("{error}."))?;
    Ok(Link::new(link.modulation(), link.baud(), framing))
}

#[component]
pub fn LinkPicker(BenchProps { bench }: &BenchProps) -> Html {
    let (link, on_link) = (bench.draft.sound.link, bench.on(Edit::Link));
    let modulations: Vec<_> = Modulation::ALL
        .iter()
        .map(|it| (it.name().into(), it.label().into()))
        .collect();
    let on_modulation = on_link.reform(move |name: String| {
        let modulation = Modulation::ALL.iter().find(|it| it.name() == name);
        Link::new(
            *modulation.unwrap_or(&link.modulation()),
            link.baud(),
            link.framing(),
        )
    });
    let framings: Vec<_> = Framing::all()
        .map(|it| (it.name().into(), it.label().into()))
        .collect();
    let on_framing = on_link.reform(move |name: String| {
        Link::new(
            link.modulation(),
            link.baud(),
            name.parse().unwrap_or(link.framing()),
        )
    });
    let options = link.framing().options();
    html! {
        <div class="build-link-picker">
            <Select label="Link" options={link_options(link)} value={link.to_string()}
                on_change={on_link.reform(move |text: String| text.parse().unwrap_or(link))} />
            <details class="build-more">
                <summary>{ "Any other link " }<span class="muted mono">{ link.to_string() }</span></summary>
                <div class="build-fields">
                    <Select label="Modulation" options={modulations} value={link.modulation().name()} on_change={on_modulation} />
                    <TypedPart label="Baud" {link} show={|link: Link| link.baud().to_string()} read={with_baud} on_link={&on_link} />
                    <Select label="Framing" options={framings} value={link.framing().name()} on_change={on_framing} />
                    if !options.is_empty() {
                        <TypedPart label="Options" {link} show={options_of} read={with_options} on_link={&on_link}
                            hint={format!("Any of: {}", options.join(", "))} />
                    }
                </div>
            </details>
        </div>
    }
}
