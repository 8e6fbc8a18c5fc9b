//! The saved formats, and the ways to get another.

use beaconscope_telemetry::{Definition, MAX_KAITAI_BYTES, builtin, builtins};
use beaconscope_workbench::design::Design;
use beaconscope_workbench::{Edit, Format, with_free_id};
use gloo::utils::window;
use web_sys::File;
use yew::platform::spawn_local;
use yew::prelude::*;

use super::saving::{Saver, use_saver};
use super::{FormatsProps, export};
use crate::browser;
use crate::build::bench::Bench;
use crate::build::{Tab, handover};
use crate::route;
use crate::state::{SavedFormat, use_formats};
use crate::ui::{self, Button, Empty, FileButton, Help, Icon, Kind, Notice, Panel, Select, Tone};

/// Over the limit for any definition even in UTF-16, and not worth reading to find that out.
const MAX_FILE_BYTES: f64 = 4.0 * MAX_KAITAI_BYTES as f64;

#[component]
pub fn List(FormatsProps { bench, on_saved }: &FormatsProps) -> Html {
    let formats = use_formats();
    let saver = use_saver(on_saved.clone());
    let (refusals, deleted) = (use_state(Vec::new), use_state(|| None::<SavedFormat>));
    let import = {
        let (saver, refusals) = (saver.clone(), refusals.setter());
        move |files: Vec<File>| {
            let (saver, refusals) = (saver.clone(), refusals.clone());
            spawn_local(async move {
                let read = futures::future::join_all(files.iter().map(read)).await;
                refusals.set(
                    read.iter()
                        .filter_map(|result| result.clone().err())
                        .collect(),
                );
                saver.save(read.into_iter().flatten().collect());
            });
        }
    };
    let delete = {
        let (formats, deleted) = (formats.clone(), deleted.setter());
        Callback::from(move |format: SavedFormat| {
            formats.remove(&format.id);
            deleted.set(Some(format));
        })
    };
    let restore = {
        let deleted = deleted.clone();
        let saver = saver.clone();
        move |_| {
            saver.save(
                deleted
                    .iter()
                    .filter_map(|format| Definition::parse(&format.source).ok())
                    .collect(),
            );
            deleted.set(None);
        }
    };
    let actions = html! {
        <>
            <Help to="building#your-own-formats" />
            <FileButton small=true multiple=true test_id="import-format" on_files={import}>{ "Import" }</FileButton>
            <Button small=true icon={Icon::Plus} onclick={design(bench, |_| Some(Design::default()))}
                kind={if bench.draft.design.is_some() { Kind::Plain } else { Kind::Primary }}>
                { "New format" }
            </Button>
        </>
    };
    html! {
        <Panel title="Your formats" {actions}>
            for refusal in &*refusals { <Notice tone={Tone::Bad}>{ ui::text(refusal) }</Notice> }
            { saver.view() }
            if let Some(format) = &*deleted {
                <Notice>
                    { format!("{} is deleted.", format.id) }
                    <div class="row">
                        <Button small=true icon={Icon::Undo} onclick={restore}>{ "Bring it back" }</Button>
                    </div>
                </Notice>
            }
            if !formats.saved().is_empty() {
                <ul class="build-saved">{ for formats.saved().iter().map(|format| item(bench, format, &delete, &saver)) }</ul>
            } else if bench.draft.design.is_none() {
                <Empty icon={Icon::Satellite} title="Add your own satellite">
                    <p>{ "List its fields in a table. Build then makes its beacons, and Listen decodes them." }</p>
                    <p class="muted small">{ "Import takes such a format as TOML, or a Kaitai Struct file (.ksy)." }</p>
                </Empty>
            }
            { copy_menu(bench) }
        </Panel>
    }
}

async fn read(file: &File) -> Result<Definition, String> {
    if file.size() > MAX_FILE_BYTES {
        return Err(format!(
            "{} was not imported: a TOML format is at most 256 KB, and a Kaitai file 1 MB.",
            ui::text(&file.name())
        ));
    }
    Definition::from_bytes(&browser::read_file(file).await?)
        .map_err(|error| format!("{} was not imported: {error}", ui::text(&file.name())))
}

/// Opens the designer, which is above this list.
fn design<T>(bench: &Bench, start: impl Fn(T) -> Option<Design> + 'static) -> Callback<T> {
    let bench = bench.clone();
    Callback::from(move |input| {
        if let Some(design) = start(input) {
            bench.apply(Edit::OpenDesign(design));
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    })
}

fn item(
    bench: &Bench,
    format: &SavedFormat,
    delete: &Callback<SavedFormat>,
    saver: &Saver,
) -> Html {
    let name = bench
        .library
        .get(&format.id)
        .map_or(&*format.id, Definition::name);
    let kaitai = bench.library.get(&format.id).filter(|it| it.is_kaitai());
    let [used, edited, exported, deleted] = [(); 4].map(|()| format.clone());
    let fill_in = bench.on(move |_| {
        Tab::Editor.open();
        Edit::Format(Format::Library(used.id.clone()))
    });
    let edit = design(bench, move |_| {
        Some(Design {
            replaces: Some(edited.id.clone()),
            ..Design::of_source(&edited.source)
        })
    });
    html! {
        <li class="spread">
            <span><strong>{ ui::text(name) }</strong>{ " " }<span class="muted small mono">{ &format.id }</span></span>
            <span class="row" role="group" aria-label={name.to_owned()}>
                if kaitai.is_none() {
                    <Button small=true onclick={fill_in}>{ "Fill in" }</Button>
                    <Button small=true onclick={edit}>{ "Edit" }</Button>
                }
                <Button small=true onclick={move |_| export(&exported.id, &exported.source)}>{ "Export" }</Button>
                <a class="button small" href={handover::route_to(&format.id).href()}>{ "Hand over" }</a>
                <Button small=true kind={Kind::Quiet} icon={Icon::Trash} label={format!("Delete {name}")}
                    onclick={delete.reform(move |_| deleted.clone())} />
            </span>
            if let Some(definition) = kaitai { { satellite_menu(bench, definition, saver) } }
        </li>
    }
}

/// Many Kaitai files accept any bytes, so each is bound to its satellite.
fn satellite_menu(bench: &Bench, definition: &Definition, saver: &Saver) -> Html {
    let bound = bench.library.satellites_of(definition);
    let satellites = bench.library.catalogue().satellites().iter();
    let options = satellites.map(|it| (it.norad.to_string().into(), it.name.clone().into()));
    let unbound = bound
        .is_empty()
        .then(|| ("".into(), "Choose its satellite…".into()));
    let hint = match bound.len() {
        0 => "Until then it is tried on every packet that has no known sender, and may give nonsense.".into(),
        1 => "A Kaitai file reads packets, and cannot build them.".to_owned(),
        count => format!("And {} more. A Kaitai file reads packets, and cannot build them.", count - 1),
    };
    let (definition, saver) = (definition.clone(), saver.clone());
    let on_change = move |norad: String| {
        if let Ok(norad) = norad.parse() {
            saver.replace(definition.bound_to(norad).source());
        }
    };
    html! {
        <Select label="Reads the packets of" class="build-binding" options={unbound.into_iter().chain(options).collect::<Vec<_>>()}
            value={bound.first().map(u32::to_string).unwrap_or_default()} {on_change} hint={AttrValue::from(hint)} />
    }
}

fn copy_menu(bench: &Bench) -> Html {
    let options = builtins()
        .iter()
        .map(|format| (format.id().into(), format.name().into()));
    let options: Vec<_> = [("".into(), "Choose one…".into())]
        .into_iter()
        .chain(options)
        .collect();
    let library = bench.library.clone();
    let on_change = design(bench, move |id: String| {
        Some(Design::of_source(&with_free_id(builtin(&id)?, &library)))
    });
    html! {
        <>
            <Select label="Or start from a copy of a built-in format" options={options.clone()} value="" {on_change} />
            <Select label="Or see a built-in format's table" {options} value=""
                on_change={|id: String| route::navigate(&handover::route_to(&id))} />
        </>
    }
}
