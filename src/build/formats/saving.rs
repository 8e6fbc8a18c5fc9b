//! Saves formats, and asks before one takes the place of another.

use beaconscope_telemetry::Definition;
use beaconscope_workbench::{Incoming, with_free_id};
use yew::prelude::*;

use crate::state::{Formats, use_formats};
use crate::ui::{Button, Kind, Notice, Tone};

#[derive(Clone)]
pub struct Saver {
    formats: Formats,
    /// Those whose ids are taken. The user is asked about the first.
    clashing: UseStateHandle<Vec<Definition>>,
    failure: UseStateHandle<Option<String>>,
    on_saved: Callback<Definition>,
}

#[hook]
pub fn use_saver(on_saved: Callback<Definition>) -> Saver {
    Saver {
        formats: use_formats(),
        clashing: use_state(Vec::new),
        failure: use_state(|| None),
        on_saved,
    }
}

impl Saver {
    pub fn save(&self, definitions: Vec<Definition>) {
        let Incoming { free, clashing } = Incoming::sort(definitions, &self.formats.library());
        free.iter()
            .for_each(|definition| self.replace(definition.source()));
        self.clashing.set(clashing);
    }

    /// Saves without asking.
    pub fn replace(&self, source: &str) {
        let definition = Definition::parse(source).map_err(|error| error.to_string());
        match self.formats.save(source).and(definition) {
            Ok(definition) => {
                self.failure.set(None);
                self.on_saved.emit(definition);
            }
            Err(reason) => self.failure.set(Some(reason)),
        }
    }

    /// Reports a format that needs no saving as saved.
    pub fn announce(&self, definition: Definition) {
        self.on_saved.emit(definition);
    }

    pub fn is_asking(&self) -> bool {
        !self.clashing.is_empty()
    }

    pub fn view(&self) -> Html {
        html! {
            <>
                if let Some(reason) = &*self.failure {
                    <Notice tone={Tone::Bad} title="The format could not be stored">
                        { reason }{ " Export it, or copy the link, to keep it." }
                    </Notice>
                }
                if let Some(definition) = self.clashing.first() { { self.question(definition) } }
            </>
        }
    }

    fn question(&self, definition: &Definition) -> Html {
        let answer = |source: Option<String>| {
            let saver = self.clone();
            move |_| {
                saver.clashing.set(saver.clashing[1..].to_vec());
                if let Some(source) = &source {
                    saver.replace(source);
                }
            }
        };
        let library = self.formats.library();
        let known = crate::ui::text(library.get(definition.id()).map_or("", Definition::name));
        html! {
            <Notice tone={Tone::Warn} title="Another format has the same id">
                { format!("You have {known} under the id {:?}, and this one differs from it.", definition.id()) }
                <div class="row">
                    if !definition.is_kaitai() {
                        <Button small=true onclick={answer(Some(with_free_id(definition, &library)))}>
                            { "Keep both" }
                        </Button>
                    }
                    <Button small=true kind={Kind::Danger} onclick={answer(Some(definition.source().into()))}>
                        { "Replace it" }
                    </Button>
                    <Button small=true kind={Kind::Quiet} onclick={answer(None)}>{ "Cancel" }</Button>
                </div>
            </Notice>
        }
    }
}
