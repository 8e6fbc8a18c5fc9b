//! The format being designed, as a table or as TOML.

use beaconscope_telemetry::Definition;
use beaconscope_workbench::design::{Body, Design};
use beaconscope_workbench::{Edit, Format};
use yew::prelude::*;

use super::saving::use_saver;
use super::{adopt, bytes, export, sample, source, table};
use crate::build::bench::Bench;
use crate::state::use_formats;
use crate::ui::{Button, Icon, Kind, Notice, Panel, Segmented, Tone};

#[derive(PartialEq, Properties)]
pub struct DesignerProps {
    pub bench: Bench,
    pub design: Design,
    pub on_saved: Callback<Definition>,
}

#[component]
pub fn Designer(
    DesignerProps {
        bench,
        design,
        on_saved,
    }: &DesignerProps,
) -> Html {
    let review = use_memo(design.body.clone(), |_| design.review());
    let (formats, replaces) = (use_formats(), design.replaces.clone());
    let saver = use_saver(adopt(bench, on_saved).reform(move |saved: Definition| {
        // A new name gives a new id, and the format must not stay under its old one too.
        if let Some(old) = replaces.as_ref().filter(|old| *old != saved.id()) {
            formats.remove(old);
        }
        saved
    }));
    // Why the other view cannot show this body.
    let refusal = use_state(|| None::<(Body, &'static str)>);
    let switch = {
        let (bench, design, refusal) = (bench.clone(), design.clone(), refusal.setter());
        move |index| match if index == 0 {
            design.as_table()
        } else {
            design.as_toml()
        } {
            Ok(switched) => bench.apply(Edit::Design(switched)),
            Err(reason) => refusal.set(Some((design.body.clone(), reason))),
        }
    };
    let save = {
        let (bench, saver, review, replaces) = (
            bench.clone(),
            saver.clone(),
            review.clone(),
            design.replaces.clone(),
        );
        move |_| {
            let Some(definition) = &review.definition else {
                return;
            };
            if bench.draft.message().form.format != Format::Design {
                bench.apply(Edit::Format(Format::Design));
            }
            if replaces.as_deref() == Some(definition.id()) {
                saver.replace(definition.source());
            } else {
                saver.save(vec![definition.clone()]);
            }
        }
    };
    let export = {
        let review = review.clone();
        move |_| {
            export(
                review.definition.as_ref().map_or("format", |it| it.id()),
                &review.source,
            )
        }
    };
    let on_body = bench.on_change(design, Edit::Design, |design, body| design.body = body);
    let is_toml = matches!(design.body, Body::Toml(_));
    let actions = html! {
        <Segmented label="Edit the format as" options={vec!["Table".into(), "TOML".into()]}
            selected={usize::from(is_toml)} on_select={switch} />
    };
    html! {
        <>
            if let (Body::Table(table), Some(packet)) = (&design.body, design.packet()) {
                <bytes::Bytes table={table.clone()} {packet} definition={review.definition.clone()}
                    on_change={on_body.reform(Body::Table)} />
            }
            <Panel title={if design.replaces.is_some() { "Changing a format" } else { "New format" }} {actions}>
                if let Some((_, reason)) = refusal.as_ref().filter(|(body, _)| *body == design.body) {
                    <Notice tone={Tone::Warn}>{ *reason }</Notice>
                }
                { match &design.body {
                    Body::Table(rows) => table::view(rows, &review.problems, &on_body.reform(Body::Table)),
                    Body::Toml(text) => html! {
                        <source::Source text={text.clone()} mistake={review.mistake()}
                            on_input={on_body.reform(Body::Toml)} />
                    },
                } }
                { saver.view() }
                <div class="row">
                    <Button kind={Kind::Primary} icon={Icon::Check} onclick={save}
                        disabled={review.definition.is_none()}>
                        { "Save format" }
                    </Button>
                    <Button icon={Icon::Download} onclick={export} disabled={review.definition.is_none() && !is_toml}>
                        { "Export TOML" }
                    </Button>
                    <Button kind={Kind::Quiet} onclick={bench.on(|_| Edit::DiscardDesign)}>{ "Discard" }</Button>
                </div>
            </Panel>
            if is_toml || design.packet().is_none() { { sample::view(bench, design, review.definition.as_ref()) } }
        </>
    }
}
