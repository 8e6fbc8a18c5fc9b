//! A format's fields, under their headings.

use beaconscope_workbench::{Edit, Row, Spot};
use yew::prelude::*;

use super::field::{FieldInput, is_wide};
use crate::build::bench::Bench;
use crate::ui::Checkbox;

pub fn view(bench: &Bench) -> Html {
    let (automatic, asked): (Vec<_>, Vec<_>) = bench
        .preview
        .rows
        .iter()
        .partition(|row| row.is_automatic());
    html! {
        <>
            for group in asked.chunk_by(|one, next| one.field.group == next.field.group) {
                <div class="build-group">
                    if !group[0].field.group.is_empty() { <h3>{ &group[0].field.group }</h3> }
                    <div class="build-fields">
                        { for group.chunk_by(|one, next| one.field.optional == next.field.optional)
                            .map(|rows| part(bench, rows)) }
                    </div>
                </div>
            }
            if !automatic.is_empty() {
                <div class="build-group">
                    <h3>{ "Filled in for you" }</h3>
                    <dl class="facts">
                        for row in automatic {
                            <dt>{ &row.field.label }</dt>
                            <dd class="mono">
                                { row.sent.as_ref().map_or("–".into(), |sent| sent.display()) }
                                if let Some(error) = error(bench, row) { <p class="control-error">{ error }</p> }
                            </dd>
                        }
                    </dl>
                </div>
            }
        </>
    }
}

fn error(bench: &Bench, row: &Row) -> Option<AttrValue> {
    bench.error(&Spot::Field(row.field.name.clone()))
}

/// Fields that are given or left out together.
fn part(bench: &Bench, rows: &[&Row]) -> Html {
    let inputs = rows.iter().filter(|row| row.text.is_some()).map(|&row| {
        let name = row.field.name.clone();
        html! {
            <FieldInput key={row.field.name.clone()} row={row.clone()} error={error(bench, row)}
                on_input={bench.on(move |text| Edit::Value(name.clone(), text))} />
        }
    });
    let Some(label) = rows[0].field.optional.clone() else {
        return inputs.collect();
    };
    let is_lone = rows.len() == 1 && label == rows[0].field.label;
    let class = classes!(
        "build-optional",
        is_lone.then_some("lone"),
        (rows.len() > 1 || is_wide(rows[0])).then_some("wide"),
    );
    html! {
        <div {class}>
            <Checkbox label={label.clone()} checked={rows.iter().any(|row| row.text.is_some())}
                on_change={bench.on(move |included| Edit::Include(label.clone(), included))} />
            <div class="build-fields">{ for inputs }</div>
        </div>
    }
}
