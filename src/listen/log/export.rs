//! Saves the passes on show in a form that other programs read.

use std::rc::Rc;

use beaconscope_station::export::{Exporter, Format, Options};
use beaconscope_station::{Description, Timestamp};
use beaconscope_telemetry::{AprsScaling, Library};
use yew::platform::spawn_local;
use yew::prelude::*;

use super::Passes;
use crate::browser::{self, Pacer};
use crate::state::listener::sentence;
use crate::state::{Pass, use_formats};
use crate::ui::{Button, Checkbox, Icon, Kind, Notice, Select, Tone};
use crate::words::{self, count};

#[derive(PartialEq, Properties)]
pub(super) struct ExportProps {
    pub passes: Passes,
    pub filtered: bool,
}

fn file_name(passes: &[Rc<Pass>], format: Format, now: Timestamp) -> String {
    let time = match passes {
        [pass] => pass.start.unwrap_or(pass.created),
        _ => now,
    };
    format!(
        "beaconscope-{}-{}.{}",
        words::stamp(time),
        format.name(),
        format.extension()
    )
}

/// The file, and notes on what it lacks.
async fn write(
    passes: &[Rc<Pass>],
    format: Format,
    include_repaired: bool,
    library: &Library,
) -> std::io::Result<(Vec<u8>, Vec<String>)> {
    let (mut bytes, mut notes) = (Vec::new(), Vec::new());
    let mut passes: Vec<_> = passes.iter().collect();
    let simulated = passes.iter().filter(|pass| pass.simulated).count();
    if format == Format::Satnogs && simulated == passes.len() {
        notes.push("These frames are simulated: do not send them to SatNOGS".to_owned());
    } else if format == Format::Satnogs && simulated > 0 {
        passes.retain(|pass| !pass.simulated);
        notes.push(format!(
            "Left out: {}",
            count(simulated, "simulated pass", "simulated passes")
        ));
    }

    let mut options = Options::default();
    (options.include_repaired, options.exact) = (include_repaired, true);
    let mut exporter = Exporter::new(&mut bytes, format, options);
    let (mut scaling, mut pacer) = (AprsScaling::default(), Pacer::default());
    for record in passes.iter().flat_map(|pass| pass.records()) {
        let mut description = if format.describes() {
            record.describe(library)
        } else {
            Description::default()
        };
        description.scale(&mut scaling);
        exporter.write(record, &description)?;
        pacer.breathe().await;
    }
    notes.extend(exporter.finish()?);
    Ok((bytes, notes))
}

#[component]
pub(super) fn Export(props: &ExportProps) -> Html {
    let formats = use_formats();
    let has_frames = props.passes.0.iter().any(|pass| pass.frames() > 0);
    let format = use_state(|| {
        if has_frames {
            Format::Tnc2
        } else {
            Format::Text
        }
    });
    let include_repaired = use_state(|| false);
    let (notes, busy) = (use_state(Vec::new), use_state(|| false));
    let on_change = {
        let (format, notes) = (format.setter(), notes.setter());
        move |name: String| {
            format.set(Format::named(&name).unwrap_or(Format::Tnc2));
            notes.set(Vec::new());
        }
    };
    let on_repaired = {
        let set = include_repaired.setter();
        move |on| set.set(on)
    };
    let onclick = {
        let (passes, library, format, include_repaired) = (
            props.passes.0.clone(),
            formats.library(),
            *format,
            *include_repaired,
        );
        let (notes, busy) = (notes.setter(), busy.setter());
        move |_| {
            let (passes, library, notes, busy) =
                (passes.clone(), library.clone(), notes.clone(), busy.clone());
            busy.set(true);
            spawn_local(async move {
                notes.set(
                    match write(&passes, format, include_repaired, &library).await {
                        Ok((bytes, notes)) if bytes.is_empty() => {
                            [notes, vec!["There is nothing to save in this form".into()]].concat()
                        }
                        Ok((bytes, notes)) => {
                            browser::download(
                                &file_name(&passes, format, browser::now()),
                                format.mime(),
                                &bytes,
                            );
                            notes
                        }
                        Err(error) => vec![error.to_string()],
                    },
                );
                busy.set(false);
            });
        }
    };
    let options: Vec<_> = Format::ALL
        .iter()
        .map(|format| (format.name().into(), format.label().into()))
        .collect();
    html! {
        <div class="log-drawer stack">
            <div class="log-export">
                <Select label="Export as" {options} value={format.name()} {on_change} />
                <Button kind={Kind::Primary} icon={Icon::Download} {onclick}>
                    { if *busy { "Writing…" } else { "Download" } }
                </Button>
            </div>
            if props.filtered { <p class="control-hint">{ "The file holds every entry, whatever the filter." }</p> }
            if *format == Format::Satnogs {
                <Checkbox label="Include repaired frames" checked={*include_repaired} on_change={on_repaired}
                    hint="A repair is very rarely wrong, and a shared database cannot tell." />
            }
            if !notes.is_empty() {
                <Notice tone={Tone::Warn}>for note in notes.iter() { <p>{ sentence(note) }</p> }</Notice>
            }
        </div>
    }
}
