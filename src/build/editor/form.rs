//! A format's fields, under their headings.

use beaconscope_workbench::{Edit, Row, Spot};
use yew::prelude::*;

use super::field::{FieldInput, is_wide};
use crate::build::bench::Bench;
use crate::ui::{self, Checkbox};

pub fn view(bench: &Bench) -> Html {
    let rows = bench.preview.rows.iter();
    let (automatic, asked): (Vec<_>, Vec<_>) = rows.partition(|row| row.is_automatic());
    let groups = asked.chunk_by(|one, next| one.field.group == next.field.group);
    // A list of their own, since Yew goes by keys only where every sibling has one.
    let groups: Html = groups.map(|rows| group(bench, rows)).collect();
    html! {
        <>
            { groups }
            if !automatic.is_empty() {
                <div class="build-group">
                    <h3>{ "Filled in for you" }</h3>
                    <dl class="facts">
                        for row in automatic {
                            <dt>{ ui::text(&row.field.label) }</dt>
                            <dd class="mono">
                                { row.sent.as_ref().map_or("–".into(), |sent| ui::text(&sent.display())) }
                                if let Some(error) = error(bench, row) {
                                    <p class="control-error">{ error }</p>
                                }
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

/// Everything has a key, so that an input keeps the focus when its value changes the fields around it.
fn group(bench: &Bench, rows: &[&Row]) -> Html {
    let first = &rows[0].field;
    let parts = rows.chunk_by(|one, next| {
        one.field.optional.is_some() && one.field.optional == next.field.optional
    });
    let part = |rows: &[&Row]| match &rows[0].field.optional {
        Some(label) => optional(bench, label, rows),
        None => input(bench, rows[0]),
    };
    html! {
        <div class="build-group" key={first.name.clone()}>
            if !first.group.is_empty() && first.optional.as_ref() != Some(&first.group) {
                <h3>{ ui::text(&first.group) }</h3>
            }
            <div class="build-fields">{ for parts.map(part) }</div>
        </div>
    }
}

fn input(bench: &Bench, row: &Row) -> Html {
    let name = row.field.name.clone();
    html! {
        <FieldInput key={row.field.name.clone()} row={row.clone()} error={error(bench, row)}
            on_input={bench.on(move |text| Edit::Value(name.clone(), text))} />
    }
}

/// Fields that are given or left out together.
fn optional(bench: &Bench, label: &str, rows: &[&Row]) -> Html {
    let given: Vec<_> = rows.iter().filter(|row| row.text.is_some()).collect();
    let class = classes!(
        "build-optional",
        (rows.len() == 1 && label == rows[0].field.label).then_some("lone"),
        (rows.len() > 1 || is_wide(rows[0])).then_some("wide"),
    );
    let part = label.to_owned();
    html! {
        <div {class} key={rows[0].field.name.clone()}>
            <Checkbox label={label.to_owned()} checked={!given.is_empty()}
                on_change={bench.on(move |included| Edit::Include(part.clone(), included))} />
            <div class="build-fields">{ for given.iter().map(|row| input(bench, row)) }</div>
        </div>
    }
}
