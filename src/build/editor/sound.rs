//! Link or mode, sample rate, level and timing.

use beaconscope_modem::sstv;
use beaconscope_workbench::{Edit, Signal, Sound, Spot};
use yew::prelude::*;

use crate::build::bench::Bench;
use crate::build::link::LinkPicker;
use crate::ui::{Panel, Select, Slider, TextField};

pub fn view(bench: &Bench) -> Html {
    let sound = &bench.draft.sound;
    let rates = Sound::RATES_HZ.map(|hz| (hz.to_string().into(), format!("{hz} Hz").into()));
    let on_rate = bench.on_change(sound, Edit::Sound, |sound, hz: String| {
        sound.rate_hz = hz.parse().unwrap_or(sound.rate_hz);
    });
    let (first, last) = match bench.draft.signal {
        Signal::Packet => (Html::default(), flags(bench)),
        Signal::Morse => (keying(bench), Html::default()),
        Signal::Picture => (picture_mode(bench), Html::default()),
    };
    html! {
        <Panel title="Audio">
            if bench.draft.signal == Signal::Packet { <LinkPicker bench={bench.clone()} /> }
            <div class="build-fields">
                { first }
                <Select label="Sample rate" options={rates.to_vec()} value={sound.rate_hz.to_string()}
                    on_change={on_rate} error={bench.error(&Spot::Rate)} />
                <Slider label="Level" min={*Sound::LEVEL_DB.start()} max={*Sound::LEVEL_DB.end()} step=1.0
                    value={sound.level_db} readout={format!("{} dBFS", sound.level_db)}
                    on_input={bench.on_change(sound, Edit::Sound, |sound, db| sound.level_db = db)} />
                { last }
            </div>
        </Panel>
    }
}

fn flags(bench: &Bench) -> Html {
    let sound = &bench.draft.sound;
    let input = |at: usize, spot: Spot, value: &String, set: fn(&mut Sound, String)| {
        let (flags, error) = (
            bench.preview.flags.as_ref().map(|flags| &flags[at]),
            bench.error(&spot),
        );
        html! {
            <TextField label={bench.preview.label(&spot)} unit={sound.idle_unit()} mono=true value={value.clone()}
                placeholder={flags.map(|flags| AttrValue::from(flags.usual.to_string()))}
                hint={flags.filter(|_| error.is_none()).map(|flags| AttrValue::from(flags.note.clone()))}
                on_input={bench.on_change(sound, Edit::Sound, set)} {error} />
        }
    };
    html! {
        <div class="build-pair">
            { input(0, Spot::Preamble, &sound.preamble, |sound, text| sound.preamble = text) }
            { input(1, Spot::Tail, &sound.tail, |sound, text| sound.tail = text) }
        </div>
    }
}

fn keying(bench: &Bench) -> Html {
    let sound = &bench.draft.sound;
    html! {
        <>
            <Slider label="Speed" min={*Sound::WPM.start()} max={*Sound::WPM.end()} step=1.0
                value={sound.wpm} readout={format!("{} WPM", sound.wpm)}
                on_input={bench.on_change(sound, Edit::Sound, |sound, wpm| sound.wpm = wpm)} />
            <Slider label="Tone" min={*Sound::TONE_HZ.start()} max={*Sound::TONE_HZ.end()} step=10.0
                value={sound.tone_hz} readout={format!("{} Hz", sound.tone_hz)}
                on_input={bench.on_change(sound, Edit::Sound, |sound, hz| sound.tone_hz = hz)} />
        </>
    }
}

fn picture_mode(bench: &Bench) -> Html {
    let picture = &bench.draft.picture;
    let option = |mode: sstv::Mode| {
        (
            mode.name().into(),
            format!("{}, {:.0} s", mode.label(), mode.duration_s()).into(),
        )
    };
    let on_change = bench.on_change(picture, Edit::Picture, |picture, name: String| {
        picture.mode = name.parse().unwrap_or(picture.mode);
    });
    html! {
        <Select label="SSTV mode" options={sstv::Mode::all().map(option).collect::<Vec<_>>()}
            value={picture.mode.name()} {on_change} />
    }
}
