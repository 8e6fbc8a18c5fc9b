//! Close-ups of the selection: a byte's named bits, the FCS register, the eye diagram and the trail.

use beaconscope_classroom::scene::{Medium, eye_diagram};
use beaconscope_classroom::{
    Action, Anatomy, BitGroup, CloseUp, PlacedBit, Shift, ShiftRegister, Trace, trail,
};
use yew::prelude::*;

use super::live::{Live, Same};
use super::picture;
use crate::ui::{Button, Panel, Tabs};

const CLOSE_UPS: [(CloseUp, &str); 2] = [
    (CloseUp::Byte, "Inside the byte"),
    (CloseUp::Register, "FCS register"),
];

pub fn tabs(live: &Live) -> Html {
    let options = CLOSE_UPS.map(|(_, name)| AttrValue::from(name)).to_vec();
    let selected = CLOSE_UPS
        .iter()
        .position(|(kind, _)| *kind == live.close_up());
    let on_select = live.with(|index: usize| Action::Open(CLOSE_UPS[index].0));
    html! {
        <Panel class="explore-close-up">
            <Tabs label="Close-up" {options} selected={selected.unwrap_or_default()} {on_select}>
                if live.close_up() == CloseUp::Byte { { byte(live) } } else { { register(live) } }
            </Tabs>
        </Panel>
    }
}

pub fn byte(live: &Live) -> Html {
    let Some(anatomy) = Anatomy::of(live.trace(), live.selected()) else {
        return html! { <p class="muted">{ "This is not part of a byte. Select a byte to see what each of its \
        bits means." }</p> };
    };
    let bit = |name: &str, bit: &PlacedBit| {
        let value = u8::from(bit.value);
        html! {
            <button type="button" class={classes!("explore-bit", bit.value.then_some("one"))}
                data-worth={bit.worth.to_string()} aria-label={format!("{value} in the {}s place, {name}", bit.worth)}
                aria-pressed={(live.selected() == bit.spot).to_string()} onclick={live.on(Action::Visit(bit.spot))}>
                { value }
            </button>
        }
    };
    let group = |group: &BitGroup| {
        html! {
            <div class="explore-group" style={format!("--bits: {}", group.bits.len())}>
                { for group.bits.iter().map(|placed| bit(&group.name, placed)) }
                <span aria-hidden="true">{ &group.name }</span>
            </div>
        }
    };
    html! {
        <div class="stack explore-anatomy" style={format!("--hue: {}", anatomy.ink.css(Medium::Screen))}>
            <p class="small muted">{ &anatomy.title }</p>
            <div class="explore-byte">{ for anatomy.groups.iter().map(group) }</div>
            <dl class="facts">
                for group in &anatomy.groups { <dt>{ &group.name }</dt><dd>{ &group.meaning }</dd> }
            </dl>
        </div>
    }
}

pub fn register(live: &Live) -> Html {
    let Some(register) = ShiftRegister::at(live.trace(), live.selected()) else {
        return html! { <p class="muted">{ "No frame was opened, so no bits have reached the register." }</p> };
    };
    let go = |taken: usize, name: &'static str| {
        let spot = ShiftRegister::spot_after(live.trace(), taken).unwrap_or(live.selected());
        html! { <Button small=true onclick={live.on(Action::Visit(spot))}>{ name }</Button> }
    };
    let flipped = register.step.is_some_and(|step| step.feedback);
    let cell = |place: u16| {
        let (one, tap) = (
            register.contents >> place & 1,
            ShiftRegister::TAPS >> place & 1 == 1,
        );
        html! { <span class={classes!((one == 1).then_some("one"), tap.then_some("tap"))}>{ one }</span> }
    };
    html! {
        <div class="stack explore-anatomy field-fcs">
            <p class="spread">
                <span class="small muted">
                    { format!("{} of {} bits in", register.taken, register.frame_bits.max(register.taken)) }
                </span>
                <strong class="mono" data-testid="register">{ format!("0x{:04X}", register.contents) }</strong>
            </p>
            <div class={classes!("explore-register", flipped.then_some("flipped"))} role="img"
                aria-label={format!("The register holds {:016b}", register.contents)}>
                { for (0..16).rev().map(cell) }
            </div>
            <p class="explore-feedback small mono" aria-hidden="true">{ feedback(register.step) }</p>
            <div class="row explore-steps">
                { go(0, "Start") }
                { go(register.taken.saturating_sub(1), "Back") }
                { go(register.taken + 1, "Next bit") }
                { go(register.taken / 8 * 8 + 8, "Next byte") }
                { go(register.frame_bits, "End") }
            </div>
            <p class="small" role="status">{ &register.sentence }</p>
        </div>
    }
}

fn feedback(step: Option<Shift>) -> String {
    let Some(Shift {
        input,
        fell_out,
        feedback,
    }) = step
    else {
        return "waiting for the first bit".into();
    };
    let effect = if feedback { "flip" } else { "no flip" };
    format!(
        "fell off {}, data {} → {effect}",
        u8::from(fell_out),
        u8::from(input)
    )
}

pub fn eye(live: &Live) -> Html {
    html! { <Eye trace={live.trace_key()} bit={live.trace().span(live.pointed()).start} /> }
}

#[derive(PartialEq, Properties)]
struct EyeProps {
    trace: Same<Trace>,
    bit: usize,
}

/// A component of its own, so that panning does not draw it again.
#[component]
fn Eye(EyeProps { trace, bit }: &EyeProps) -> Html {
    let Some(svg) = eye_diagram(&trace.0, *bit) else {
        return Html::default();
    };
    html! {
        <Panel title="Eye diagram" class="explore-eye">
            { picture(svg) }
            <p class="small muted">
                { "The receiver's measurements for many bits, drawn on top of each other. The wider the gap at the \
                   sampling instant, the easier they are to read. The bold line is the bit that you point at." }
            </p>
        </Panel>
    }
}

pub fn trail_panel(live: &Live) -> Html {
    html! {
        <Panel title="From sound to meaning">
            <dl class="explore-trail">
                for step in trail(live.trace(), live.pointed(), live.lens()) {
                    <div>
                        <dt>{ live.trace().caption(step.layer).title }</dt>
                        <dd data-layer={step.layer.id()}>{ if step.text.is_empty() { "–" } else { &step.text } }</dd>
                    </div>
                }
            </dl>
        </Panel>
    }
}
