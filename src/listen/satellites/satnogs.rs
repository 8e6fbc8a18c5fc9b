//! Getting a format from SatNOGS: for one satellite, or from the whole list.

use beaconscope_telemetry::Definition;
use web_sys::File;
use yew::platform::spawn_local;
use yew::prelude::*;

use super::Picker;
use crate::state::listener::{read_format, sentence};
use crate::state::{satnogs, use_formats, use_listener};
use crate::ui::{Button, FileButton, Icon, Kind, Notice, Panel, Select, Tone, text};

#[derive(Clone, Default, PartialEq)]
enum Progress {
    #[default]
    Idle,
    Asking,
    Failed(String),
}

fn failure(title: &'static str, reason: &str, file_button: Html) -> Html {
    html! {
        <Notice tone={Tone::Bad} {title}>
            { text(&sentence(reason)) }{ " You can download the file from " }
            <a href={satnogs::FOLDER_PAGE} target="_blank" rel="noreferrer">{ "SatNOGS's folder on gitlab.com" }</a>
            { ", on any device, and open it here." }
            <div class="row">{ file_button }</div>
        </Notice>
    }
}

#[derive(PartialEq, Properties)]
pub struct FetchProps {
    /// The format's name at SatNOGS.
    pub name: String,
    pub norad: u32,
    #[prop_or_default]
    pub kind: Kind,
}

#[component]
pub fn FetchFormat(props: &FetchProps) -> Html {
    let (listener, progress) = (use_listener(), use_state(Progress::default));
    let finish = {
        let (norad, progress) = (props.norad, progress.setter());
        listener.callback(
            move |listener, read: Result<Definition, String>| match read {
                Ok(definition) => {
                    progress.set(Progress::Idle);
                    listener.keep_format(&definition, Some(norad));
                }
                Err(reason) => progress.set(Progress::Failed(reason)),
            },
        )
    };
    let onclick = {
        let (name, progress, finish) = (props.name.clone(), progress.setter(), finish.clone());
        move |_| {
            progress.set(Progress::Asking);
            let (name, finish) = (name.clone(), finish.clone());
            spawn_local(async move {
                let read = |bytes: Vec<u8>| {
                    Definition::from_bytes(&bytes)
                        .map_err(|error| format!("{name}.ksy cannot be used: {error}"))
                };
                finish.emit(satnogs::format(&name).await.and_then(read));
            });
        }
    };
    let on_files = move |files: Vec<File>| {
        let finish = finish.clone();
        spawn_local(async move { finish.emit(read_format(&files[0]).await) });
    };
    let asking = *progress == Progress::Asking;
    html! {
        <>
            <Button small=true kind={props.kind} icon={Icon::Download} disabled={asking} {onclick}>
                { if asking { "Asking gitlab.com…" } else { "Get its format from SatNOGS (gitlab.com)" } }
            </Button>
            if let Progress::Failed(reason) = &*progress {
                { failure("The format could not be fetched", reason, html! {
                    <FileButton small=true test_id="open-format" {on_files}>{ text(&format!("Open {}.ksy", props.name)) }</FileButton>
                }) }
            }
        </>
    }
}

#[component]
pub fn Browse() -> Html {
    let (listener, library) = (use_listener(), use_formats().library());
    let (names, progress) = (use_state(Vec::<String>::new), use_state(Progress::default));
    let choice = use_state(|| (String::new(), None));
    let onclick = {
        let (names, progress) = (names.setter(), progress.setter());
        move |_| {
            progress.set(Progress::Asking);
            let (names, progress) = (names.clone(), progress.clone());
            spawn_local(async move {
                let listed = satnogs::names().await.map(|listed| names.set(listed));
                progress.set(listed.map_or_else(Progress::Failed, |()| Progress::Idle));
            });
        }
    };
    let (set, (name, norad)) = (choice.setter(), (*choice).clone());
    let on_name = {
        let set = set.clone();
        move |name: String| {
            let mut satellites = library.catalogue().satellites().iter();
            let known = satellites.find(|satellite| {
                satellite
                    .satnogs
                    .as_ref()
                    .is_some_and(|id| satnogs::is_same_name(id, &name))
            });
            set.set((name, known.map(|satellite| satellite.norad)));
        }
    };
    let on_satellite = {
        let name = name.clone();
        move |norad| set.set((name.clone(), norad))
    };
    let mut options = vec![("".into(), format!("Choose one of {}", names.len()).into())];
    options.extend(
        names
            .iter()
            .map(|name| (name.clone().into(), name.clone().into())),
    );
    html! {
        <Panel title="SatNOGS's formats">
            <p class="muted small">
                { "SatNOGS describes the telemetry of many missions in Kaitai Struct files, under the AGPL. \
                   One that you fetch is kept in this browser, and in your backups." }
            </p>
            if names.is_empty() {
                <div class="row">
                    <Button icon={Icon::Search} disabled={*progress == Progress::Asking} {onclick}>
                        { "Browse SatNOGS's formats (gitlab.com)" }
                    </Button>
                </div>
            } else {
                <Select label="Format" {options} value={name.clone()} on_change={on_name} />
                if !name.is_empty() {
                    <Picker label="Use it for" none="Choose a satellite" value={norad} on_change={on_satellite} />
                    if let Some(norad) = norad { <FetchFormat key={name.clone()} name={name.clone()} {norad} kind={Kind::Primary} /> }
                }
            }
            if let Progress::Failed(reason) = &*progress {
                { failure("The list could not be fetched", reason, html! {
                    <FileButton small=true on_files={listener.callback(|listener, files| listener.open_files(files))}>{ "Open a .ksy file" }</FileButton>
                }) }
            }
        </Panel>
    }
}
