//! A pass's name, start time, audio and summary.

use beaconscope_station::time;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::listen::satellites::Picker;
use crate::state::listener::{Note, sentence};
use crate::state::sky::use_sky;
use crate::state::{Listener, PassId, use_listener, use_log, use_status};
use crate::ui::{Button, Icon, TextField, Tone};
use crate::{browser, words};

#[derive(PartialEq, Properties)]
pub struct PassProps {
    pub pass: PassId,
}

#[component]
pub fn Details(props: &PassProps) -> Html {
    let (listener, log) = (use_listener(), use_log());
    let pass = log.pass(&props.pass).unwrap_or_default();
    let shown_start = pass
        .start
        .map(|start| words::date_time(start, if start.subsec_nanosecond() == 0 { 0 } else { 3 }))
        .unwrap_or_default();
    let (title, start) = (
        use_state(|| pass.title.clone()),
        use_state(|| shown_start.clone()),
    );
    let error = use_state(|| None::<AttrValue>);
    let setter = |state: &UseStateHandle<String>| {
        let (state, error) = (state.setter(), error.setter());
        move |text| {
            state.set(text);
            error.set(None);
        }
    };
    let changed = (
        *title != pass.title && !title.trim().is_empty(),
        *start != shown_start,
    );
    let save = {
        let (log, id, title, start, error) = (
            log.clone(),
            props.pass.clone(),
            title.clone(),
            start.clone(),
            error.setter(),
        );
        move |event: SubmitEvent| {
            event.prevent_default();
            if changed.0 {
                log.rename(&id, title.trim().to_owned());
            }
            match (!start.trim().is_empty())
                .then(|| time::parse(&start))
                .transpose()
            {
                Ok(time) if changed.1 => log.set_start(&id, time),
                Ok(_) => {}
                Err(problem) => error.set(Some(sentence(&problem.to_string()).into())),
            }
        }
    };
    let open = log.book.read().open.contains(&props.pass);
    let datable = !pass.live && pass.records().any(|record| record.offset_s.is_some());
    let file = listener.tape(&props.pass, 0.0).filter(|_| !pass.live);
    html! {
        <form class="log-drawer stack" onsubmit={save}>
            <div class="grid">
                <TextField label="Name" value={(*title).clone()} on_input={setter(&title)} />
                if datable {
                    <TextField label="Start time (UTC)" value={(*start).clone()} on_input={setter(&start)} mono=true
                        placeholder="YYYY-MM-DD hh:mm:ss" error={(*error).clone()} disabled={open}
                        hint="Without it, frames show only their place in the audio." />
                }
                <Picker label="Heard from" none="Whatever its packets say" value={pass.satellite} on_change={{
                    let id = props.pass.clone();
                    listener.callback(move |listener, norad| listener.log.set_satellite(&id, norad))
                }} />
            </div>
            <dl class="facts">
                <dt>{ "Added" }</dt><dd>{ words::utc(pass.created) }</dd>
                if !pass.audio.is_empty() { <dt>{ "Audio" }</dt><dd>{ &pass.audio }</dd> }
            </dl>
            <div class="row">
                <button type="submit" class="button small primary">{ "Save" }</button>
                if let Some(tape) = file {
                    <Button small=true icon={Icon::Undo} disabled={open}
                        onclick={listener.callback(move |listener, _| listener.decode_again(tape.clone()))}>
                        { "Decode again" }
                    </Button>
                } else if datable && !pass.simulated {
                    <span class="muted small">{ "The log keeps frames, not files: open the file again to play it." }</span>
                }
            </div>
        </form>
    }
}

/// The summary of the pass on show, for a user who has a station under Sky.
#[component]
pub fn Aftermath() -> Html {
    let has_place = use_sky().place().is_some();
    let pass = use_log().showing();
    let pass = pass.filter(|pass| {
        pass.sighting.is_some() || has_place && !pass.simulated && pass.frames() > 0
    });
    html! { if let Some(pass) = pass { <crate::sky::Summary pass={pass.id.clone()} /> } }
}

fn download(listener: &Listener, id: &PassId, index: usize) {
    let (Some(pass), Some(tape)) = (listener.log.pass(id), listener.recording_tape(id, index))
    else {
        return;
    };
    // The name gives the start time back when the file is opened.
    let start = pass.start_of_recording(index).unwrap_or(pass.created);
    let name = format!("beaconscope_{}.wav", words::exact_stamp(start));
    let listener = listener.clone();
    spawn_local(async move {
        match listener.load(&tape).await {
            Ok(wav) => browser::download_blob(&name, &wav),
            Err(reason) => listener.tell(Note::new(
                Tone::Bad,
                "The recording could not be saved",
                sentence(&reason),
            )),
        }
    });
}

#[component]
pub fn Recordings(props: &PassProps) -> Html {
    let (listener, status, log) = (use_listener(), use_status(), use_log());
    let pass = log.pass(&props.pass).unwrap_or_default();
    let recording = |index: usize| {
        let (recording, id) = (pass.recordings[index], props.pass.clone());
        let growing = status.recording
            && status.source_of(&id).is_some()
            && index + 1 == pass.recordings.len();
        let tape = listener.recording_tape(&id, index);
        html! {
            <div class="log-recording spread small">
                <span>
                    <strong>{ if growing { "Recording" } else { "Recorded" } }</strong>
                    { format!(" {} to {}", words::duration(recording.offset_s), words::duration(recording.end_s())) }
                    { format!(" · {:.1} MB", recording.megabytes()) }
                </span>
                <span class="row">
                    <Button small=true icon={Icon::Download}
                        onclick={listener.callback(move |listener, _| download(listener, &id, index))}>
                        { "Download WAV" }
                    </Button>
                    <Button small=true
                        onclick={listener.callback(move |listener, _| tape.iter().for_each(|tape| listener.decode_again(tape.clone())))}>
                        { "Decode again" }
                    </Button>
                </span>
            </div>
        }
    };
    (0..pass.recordings.len()).map(recording).collect()
}
