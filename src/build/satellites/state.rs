//! A control for each of the satellite's settings.

use beaconscope_station::sim::{
    FALLBACK_TEXTS, Forecast, ModuleState, PowerMode, Satellite, Setting,
};
use yew::prelude::*;

use super::testbed::{Action, Testbed};
use super::{TestbedProps, on};
use crate::state::Shared;
use crate::ui::{Checkbox, Notice, Panel, Select, Slider, TextField, Tone};

#[component]
pub(super) fn State(TestbedProps { testbed }: &TestbedProps) -> Html {
    let state = testbed.read();
    let simulator = &state.simulator;
    let (satellite, problems) = (simulator.satellite(), simulator.text_problems());
    let settings = simulator.settings();
    let group = |wanted: Group| -> Html {
        let cell = |setting: &Setting| html! { <div class={span(setting)}>{ control(testbed, setting) }</div> };
        settings
            .iter()
            .filter(|setting| Group::of(setting) == wanted)
            .map(cell)
            .collect()
    };
    let has_modules = settings
        .iter()
        .any(|setting| Group::of(setting) == Group::Modules);
    html! {
        <Panel title="State" key={satellite.name()}>
            <div class="satellites-settings satellites-driven">{ group(Group::Driven) }</div>
            <div class="satellites-settings">{ group(Group::Own) }</div>
            if has_modules {
                <div class="satellites-settings satellites-modules">{ group(Group::Modules) }</div>
                <p class="muted small">
                    { "MCS is the main computer, COMM1 and COMM2 the radios, ADCS the attitude control, PY the \
                       cameras, and TXS1 and TXS2 the S-band transmitters." }
                </p>
            }
            if !problems.is_empty() {
                <Notice tone={Tone::Warn} title="The fallback would be sent in place of your text">
                    <ul class="satellites-list">for problem in problems { <li>{ problem }</li> }</ul>
                </Notice>
            }
            <details class="small">
                <summary>{ "What this simulation assumes" }</summary>
                <ul class="satellites-list muted">
                    <li>{ "An orbit is 60 minutes of sunlight and 35 of eclipse. The battery swings further than \
                           a real one would, so that every rule gets its turn." }</li>
                    for assumption in satellite.assumptions() { <li>{ *assumption }</li> }
                </ul>
            </details>
        </Panel>
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Group {
    /// The orbit, and what it drives.
    Driven,
    Own,
    Modules,
}

impl Group {
    fn of(setting: &Setting) -> Self {
        match setting {
            Setting::Module(..) => Self::Modules,
            Setting::Orbit(_) => Self::Driven,
            _ if setting.is_driven() => Self::Driven,
            _ => Self::Own,
        }
    }
}

/// The class of a control that takes a whole row.
fn span(setting: &Setting) -> Option<&'static str> {
    use Setting::*;
    let is_wide = matches!(
        setting,
        Orbit(_)
            | Charge(_)
            | Contacts(_)
            | Well(_)
            | Interval(_)
            | Pause(_)
            | BigEndian(_)
            | Template(_)
            | Text(_)
            | Message(_)
    );
    is_wide.then_some("satellites-wide")
}

fn control(testbed: &Shared<Testbed>, setting: &Setting) -> Html {
    let field = Field {
        testbed,
        label: setting.label(),
    };
    match *setting {
        Setting::Orbit(follows) => {
            let hint = if follows {
                "Change anything in this box to take over."
            } else {
                "This box stays as you set it."
            };
            html! {
                <Checkbox label={field.label} checked={follows} {hint}
                    on_change={on(testbed, |follows| Action::Set(Setting::Orbit(follows)))} />
            }
        }
        Setting::Sunlit(value) => field.switch(value, Setting::Sunlit),
        Setting::Transponder(value) => field.switch(value, Setting::Transponder),
        Setting::Payload(value) => field.switch(value, Setting::Payload),
        Setting::Transmitter(value) => field.switch(value, Setting::Transmitter),
        Setting::BigEndian(value) => field.switch(value, Setting::BigEndian),
        Setting::Digipeater(value) => field.switch(value, Setting::Digipeater),
        Setting::Pictures(value) => field.switch(value, Setting::Pictures),
        Setting::Martin2(value) => field.switch(value, Setting::Martin2),
        Setting::DirectFsk(value) => field.switch(value, Setting::DirectFsk),
        Setting::Charge(percent) => field.slider(percent, (0, 100), format!("{percent}%"), |to| {
            Setting::Charge(to as u8)
        }),
        Setting::Contacts(count) => field.slider(count, (0, 30), count.to_string(), |to| {
            Setting::Contacts(to as u8)
        }),
        Setting::Well(well) => field.slider(well, (0, 255), well.to_string(), |to| {
            Setting::Well(to as u8)
        }),
        Setting::Pause(seconds) => {
            field.slider(seconds, (5, 300), format!("{seconds} s"), Setting::Pause)
        }
        Setting::Interval(seconds) => {
            let readout = seconds.map_or("by mode".into(), |seconds| format!("{seconds} s"));
            field.slider(seconds.unwrap_or(0), (0, 240), readout, |to| {
                Setting::Interval((to > 0).then_some(to))
            })
        }
        Setting::Mode(mode) => field.menu(
            PowerMode::ALL,
            mode,
            |mode| mode.name().into(),
            Setting::Mode,
        ),
        Setting::Forecast(forecast) => field.menu(
            Forecast::ALL,
            forecast,
            |it| it.name().into(),
            Setting::Forecast,
        ),
        Setting::Module(module, state) => field.menu(
            ModuleState::ALL,
            state,
            |state| state.name().into(),
            move |state| Setting::Module(module, state),
        ),
        Setting::Template(index) => {
            let name = |index: u8| format!("{index}: {}", FALLBACK_TEXTS[usize::from(index)]);
            field.menu(&[0, 1, 2, 3], index, name, Setting::Template)
        }
        Setting::Callsign(ref callsign) => field.text(callsign, None, Setting::Callsign),
        Setting::Message(ref message) => field.text(
            message,
            Some("Keyed after the safe-mode beacon."),
            Setting::Message,
        ),
        Setting::Text(ref text) => {
            let hint = match testbed.read().simulator.satellite() {
                Satellite::SmartQsoStensat => {
                    "Sent in place of the generator's if it keeps the style rules."
                }
                _ => "Sent in place of the payload's if it is ASCII and fits.",
            };
            field.text(text, Some(hint), Setting::Text)
        }
        _ => html! { <p>{ setting.to_string() }</p> },
    }
}

struct Field<'a> {
    testbed: &'a Shared<Testbed>,
    label: &'static str,
}

impl Field<'_> {
    fn switch(&self, checked: bool, setting: fn(bool) -> Setting) -> Html {
        html! { <Checkbox label={self.label} {checked} on_change={on(self.testbed, move |to| Action::Set(setting(to)))} /> }
    }

    fn slider(
        &self,
        value: impl Into<f64>,
        (min, max): (u16, u16),
        readout: String,
        setting: fn(u16) -> Setting,
    ) -> Html {
        html! {
            <Slider label={self.label} min={f64::from(min)} max={f64::from(max)} step=1.0 value={value.into()} {readout}
                on_input={on(self.testbed, move |to: f64| Action::Set(setting(to as u16)))} />
        }
    }

    fn menu<T: Copy>(
        &self,
        all: &'static [T],
        value: T,
        name: fn(T) -> String,
        setting: impl Fn(T) -> Setting + 'static,
    ) -> Html {
        let options: Vec<(AttrValue, AttrValue)> = all
            .iter()
            .map(|&it| (name(it).into(), name(it).into()))
            .collect();
        let on_change = on(self.testbed, move |chosen: String| {
            Action::Set(setting(
                all.iter()
                    .copied()
                    .find(|&it| name(it) == chosen)
                    .unwrap_or(value),
            ))
        });
        html! { <Select label={self.label} {options} value={name(value)} {on_change} /> }
    }

    fn text(
        &self,
        value: &str,
        hint: Option<&'static str>,
        setting: fn(String) -> Setting,
    ) -> Html {
        let state = self.testbed.read();
        let draft = state.draft(self.label);
        html! {
            <TextField label={self.label} mono=true hint={hint.map(AttrValue::from)}
                value={draft.map_or(value, |draft| &draft.text).to_owned()}
                error={draft.and_then(|draft| draft.error.clone()).map(AttrValue::from)}
                on_input={on(self.testbed, move |text| Action::Set(setting(text)))} />
        }
    }
}
