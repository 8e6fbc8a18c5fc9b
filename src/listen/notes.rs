//! Messages, and the progress of files.

use beaconscope_telemetry::Definition;
use gloo::utils::window;
use yew::prelude::*;

use super::satellites::Picker;
use crate::state::listener::{FileProgress, Note, Remedy};
use crate::state::log::Trouble;
use crate::state::{InputKind, Listener, use_listener, use_log, use_settings, use_status};
use crate::ui::{Button, FileButton, Help, Icon, Notice, Tone, text};

/// From here on, the notes at the top of the page may be out of sight.
const SCROLLED_PX: f64 = 100.0;

#[component]
pub fn Notes() -> Html {
    let (listener, status, log) = (use_listener(), use_status(), use_log());
    let input = use_settings().radio.input;
    let seen = use_mut_ref(Vec::new);
    let trouble = log.book.read().trouble.clone();
    // The latest note floats if it came while this part of the page was scrolled out of sight.
    let latest = status.notes.last();
    let floats = use_memo(
        latest.map(|note| (note.title.clone(), note.text.clone())),
        |_| {
            let is_new = |note: &&Note| !seen.borrow().contains(&note.topic);
            latest.is_some_and(Note::is_undoable)
                || latest.filter(is_new).is_some()
                    && window().scroll_y().is_ok_and(|y| y > SCROLLED_PX)
        },
    );
    let (fixed, floating) = status
        .notes
        .split_at(status.notes.len() - usize::from(*floats));
    seen.replace(fixed.iter().map(|note| note.topic.clone()).collect());
    html! {
        <>
            for note in floating { <div class="toast">{ view(&listener, note) }</div> }
            <div class="listen-notes stack">
                if status.starting {
                    <Notice>
                        { match input {
                            InputKind::Audio => "Waiting for the browser. If it asks, allow the microphone.",
                            InputKind::Dongle => "Opening the dongle. If the browser asks, choose it from the list.",
                            InputKind::Tnc => "Waiting for the browser. Choose the TNC's port from its list.",
                        } }
                    </Notice>
                }
                if let Some(trouble) = &trouble { { storage(&listener, trouble) } }
                if let Some(file) = &status.file { { progress(&listener, file) } }
                { for fixed.iter().map(|note| view(&listener, note)) }
            </div>
        </>
    }
}

fn progress(listener: &Listener, file: &FileProgress) -> Html {
    html! {
        <div class="listen-progress panel">
            <div class="spread">
                <span>
                    { "Decoding " }<strong>{ text(&file.name) }</strong>
                    if let Some(fraction) = file.fraction { { format!(" · {:.0}%", 100.0 * fraction) } }
                    if file.waiting > 0 { <span class="muted">{ format!(" · {} more to come", file.waiting) }</span> }
                </span>
                <Button small=true onclick={listener.callback(|listener, _| listener.cancel_files())}>{ "Cancel" }</Button>
            </div>
            <progress aria-label="Decoding" max="1" value={file.fraction.unwrap_or(0.0).to_string()} />
        </div>
    }
}

fn view(listener: &Listener, note: &Note) -> Html {
    let topic = note.topic.clone();
    let dismiss = listener
        .callback(move |listener, ()| listener.status.update(|status| status.dismiss(&topic)));
    let remedy = |remedy: &Remedy| match remedy.clone() {
        Remedy::TryAgain => html! {
            <Button small=true onclick={listener.callback(|listener, _| listener.listen_again())}>{ "Try again" }</Button>
        },
        Remedy::ChooseDongle => html! {
            <Button small=true onclick={listener.callback(|listener, _| listener.choose_dongle_again())}>{ "Choose it again" }</Button>
        },
        Remedy::DescribeIq(question) => html! { <super::iq_file::Question {question} /> },
        Remedy::Read(to) => html! { <Help {to} text="More in the manual" /> },
        Remedy::OpenFile => html! {
            <FileButton small=true multiple=true on_files={listener.callback(Listener::open_files)}>
                { "Choose a file" }
            </FileButton>
        },
        Remedy::PreferBackup(file) => html! {
            <Button small=true onclick={listener.callback(move |listener, _| listener.prefer_backup(file.clone()))}>
                { "Use the backup's instead" }
            </Button>
        },
        Remedy::ReplaceFormat(source) => html! {
            <Button small=true onclick={listener.callback(move |listener, _| {
                Definition::parse(&source).iter().for_each(|definition| listener.keep_or_ask(definition))
            })}>{ "Replace mine" }</Button>
        },
        Remedy::BindFormat(source) => html! {
            <Picker label="Use it for" none="Choose a satellite" on_change={listener.callback(move |listener, norad| {
                Definition::parse(&source).iter().for_each(|definition| listener.keep_format(definition, norad))
            })} />
        },
        Remedy::RecallSatellite(satellite) => html! {
            <Button small=true icon={Icon::Undo} onclick={listener.callback(move |listener, _| listener.recall_satellite(satellite.clone()))}>
                { "Undo" }
            </Button>
        },
        Remedy::Undelete(passes) => html! {
            <Button small=true icon={Icon::Undo} onclick={listener.callback(move |listener, _| listener.undelete(&passes))}>
                { "Undo" }
            </Button>
        },
    };
    html! {
        <Notice tone={note.tone} title={note.title.clone()} on_dismiss={dismiss}>
            { text(&note.text) }
            if !note.lines.is_empty() {
                <ul class="listen-note-lines" tabindex={(note.lines.len() > 4).then_some("0")}>
                    for line in &note.lines { <li>{ text(line) }</li> }
                    if note.more_lines > 0 { <li>{ format!("And {} more.", note.more_lines) }</li> }
                </ul>
            }
            if !note.remedies.is_empty() { <div class="row">{ for note.remedies.iter().map(remedy) }</div> }
        </Notice>
    }
}

fn storage(listener: &Listener, trouble: &Trouble) -> Html {
    const UNSAVED: &str =
        "Decoding goes on, but what is heard now is lost when the page closes: export it first.";
    let (title, advice) = match trouble {
        Trouble::Full => (
            "Storage is full",
            format!("{UNSAVED} To make room, delete old passes and empty the bin."),
        ),
        Trouble::Forbidden => (
            "Storage is not allowed",
            format!("{UNSAVED} A private window or a setting that blocks site data does this."),
        ),
        Trouble::NewerVersion => (
            "The stored log is from a newer Beaconscope",
            format!("It is left untouched; reload the page to update. {UNSAVED}"),
        ),
        Trouble::Stalled => ("Storage is not answering", UNSAVED.to_owned()),
        Trouble::Other(reason) => (
            "Storage has failed",
            format!("{UNSAVED} The browser says: {reason}"),
        ),
    };
    html! {
        <Notice tone={Tone::Bad} {title}>
            { advice }
            <div class="row">
                <Button small=true icon={Icon::Download} onclick={listener.callback(|listener, _| listener.back_up(true))}>
                    { "Export everything" }
                </Button>
                if matches!(trouble, Trouble::Full | Trouble::Other(_)) {
                    <Button small=true onclick={listener.callback(|listener, _| listener.log.save_again())}>
                        { "Try saving again" }
                    </Button>
                }
            </div>
        </Notice>
    }
}
