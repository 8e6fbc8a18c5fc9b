//! The form that saves the passes on show for other programs.

use beaconscope_station::Record;
use beaconscope_station::export::Format;
use yew::platform::spawn_local;
use yew::prelude::*;

use super::Passes;
use crate::state::listener::sentence;
use crate::state::log::Export;
use crate::state::use_formats;
use crate::ui::{Button, Checkbox, Icon, Kind, Notice, Select, Tone};

#[derive(PartialEq, Properties)]
pub(super) struct ExportProps {
    pub passes: Passes,
    pub filtered: bool,
}

/// TNC2 suits AX.25 frames, and nothing else.
fn usual_format(passes: &Passes) -> Format {
    let first_frame = passes
        .0
        .iter()
        .filter(|pass| pass.frames() > 0)
        .find_map(|pass| pass.records().find_map(Record::dissect));
    match first_frame {
        Some(packet) if packet.is_ax25() => Format::Tnc2,
        _ => Format::Text,
    }
}

#[component]
pub(super) fn ExportForm(props: &ExportProps) -> Html {
    let formats = use_formats();
    let export = use_state(|| Export {
        format: usual_format(&props.passes),
        repaired: false,
        doubtful: false,
    });
    let (notes, progress) = (use_state(Vec::new), use_state_eq(|| None));
    let change = {
        let (export, notes) = (export.clone(), notes.setter());
        Callback::from(move |changed| {
            export.set(changed);
            notes.set(Vec::new());
        })
    };
    let export = *export;
    let onclick = {
        let (passes, notes, progress) = (props.passes.0.clone(), notes.setter(), progress.clone());
        move |_| {
            if progress.is_some() {
                return;
            }
            let (passes, library, notes, progress) = (
                passes.clone(),
                formats.library(),
                notes.clone(),
                progress.setter(),
            );
            progress.set(Some(0));
            spawn_local(async move {
                let saved = export
                    .save(&passes, &library, |percent| progress.set(Some(percent)))
                    .await;
                notes.set(saved.unwrap_or_else(|error| vec![error.to_string()]));
                progress.set(None);
            });
        }
    };
    let options: Vec<_> = Format::ALL
        .iter()
        .map(|format| (format.name().into(), format.label().into()))
        .collect();
    let has_doubtful = (props.passes.0.iter()).any(|pass| {
        pass.frames() < pass.entries().len() && pass.records().any(Record::is_doubtful)
    });
    html! {
        <div class="log-drawer stack">
            <div class="log-export">
                <Select label="Export as" {options} value={export.format.name()}
                    on_change={change.reform(move |name: String| Export { format: Format::named(&name).unwrap_or_default(), ..export })} />
                <Button kind={Kind::Primary} icon={Icon::Download} {onclick}>
                    { progress.map_or("Download".into(), |percent| format!("Writing… {percent}%")) }
                </Button>
            </div>
            if props.filtered { <p class="control-hint">{ "The file holds every entry, whatever the filter." }</p> }
            if export.format == Format::Satnogs {
                <Checkbox label="Include repaired frames" checked={export.repaired}
                    on_change={change.reform(move |repaired| Export { repaired, ..export })}
                    hint="A repair is very rarely wrong, and a shared database cannot tell." />
            }
            if has_doubtful {
                <Checkbox label="Include doubtful frames" checked={export.doubtful}
                    on_change={change.reform(move |doubtful| Export { doubtful, ..export })} />
            }
            if !notes.is_empty() {
                <Notice tone={Tone::Warn}>for note in notes.iter() { <p>{ sentence(note) }</p> }</Notice>
            }
        </div>
    }
}
