//! The user's own formats: designing, saving, importing and exporting them.

mod bytes;
mod designer;
mod list;
mod sample;
mod saving;
mod source;
mod table;

use beaconscope_telemetry::Definition;
use beaconscope_workbench::{Edit, file_name};
use yew::prelude::*;

use super::Tab;
use super::bench::Bench;
use crate::browser;
use crate::ui::{Button, Notice};
pub use sample::values_table;
pub(super) use saving::use_saver;

#[derive(PartialEq, Properties)]
pub struct FormatsProps {
    pub bench: Bench,
    /// Takes a format that was saved.
    pub on_saved: Callback<Definition>,
}

#[component]
pub fn Formats(FormatsProps { bench, on_saved }: &FormatsProps) -> Html {
    let on_designed = on_saved.reform(|saved| {
        Tab::Editor.open();
        saved
    });
    html! {
        <>
            if let Some(design) = &bench.draft.design {
                <designer::Designer bench={bench.clone()} design={design.clone()} on_saved={on_designed} />
            }
            <list::List bench={bench.clone()} {on_saved} />
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct SharedFormatProps {
    pub bench: Bench,
    pub definition: Definition,
    pub on_saved: Callback<Definition>,
}

/// Offers to keep the format that a link brought.
#[component]
pub fn SharedFormat(props: &SharedFormatProps) -> Html {
    let saver = use_saver(adopt(&props.bench, &props.on_saved));
    let save = {
        let (saver, definition) = (saver.clone(), props.definition.clone());
        move |_| saver.save(vec![definition.clone()])
    };
    html! {
        <>
            if !saver.is_asking() {
                <Notice>
                    { format!("{} came with the link. Listen decodes it once you save it.", crate::ui::text(props.definition.name())) }
                    <div class="row"><Button small=true onclick={save}>{ "Save format" }</Button></div>
                </Notice>
            }
            { saver.view() }
        </>
    }
}

/// Points the form at the saved copy of its format, and passes that on.
fn adopt(bench: &Bench, on_saved: &Callback<Definition>) -> Callback<Definition> {
    let bench = bench.clone();
    on_saved.reform(move |saved: Definition| {
        bench.apply(Edit::Saved(saved.id().into()));
        saved
    })
}

pub(super) fn export(id: &str, source: &str) {
    let (extension, mime) = match Definition::parse(source).is_ok_and(|it| it.is_kaitai()) {
        true => ("ksy", "application/yaml"),
        false => ("toml", "application/toml"),
    };
    browser::download(&file_name(id, extension), mime, source.as_bytes());
}
