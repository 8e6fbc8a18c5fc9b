//! Backup, restore and the bin.

use yew::prelude::*;

use crate::state::log::Recording;
use crate::state::{Listener, use_listener, use_log};
use crate::ui::{Button, Checkbox, FileButton, Help, Icon, Kind, Panel, text};
use crate::words::count;

#[component]
pub fn Keeping() -> Html {
    let (listener, log) = (use_listener(), use_log());
    let with_audio = use_state(|| true);
    let (set_with_audio, with_audio) = (with_audio.setter(), *with_audio);
    let book = log.book.read();
    let kept: Vec<_> = book.kept().filter(|pass| !pass.is_blank()).collect();
    let binned: Vec<_> = book.binned().collect();
    let frames = count(
        kept.iter().map(|pass| pass.frames()).sum(),
        "frame",
        "frames",
    );
    let audio_mb: f64 = kept
        .iter()
        .flat_map(|pass| &pass.recordings)
        .map(Recording::megabytes)
        .sum();
    html! {
        <Panel title="In this browser" actions={crate::gallery::link()}>
            <p class="muted small">
                if kept.is_empty() {
                    { "What you hear is kept here as it comes, and is still here after a reload." }
                } else {
                    { format!("{frames} in {}. ", count(kept.len(), "pass", "passes")) }
                    { "A backup is one file with the log, your formats and your settings." }
                }
            </p>
            if audio_mb > 0.0 {
                <Checkbox label={format!("With the recorded audio ({audio_mb:.1} MB)")} checked={with_audio}
                    on_change={move |on| set_with_audio.set(on)} />
            }
            <div class="row">
                <Button small=true icon={Icon::Download} disabled={!book.loaded}
                    onclick={listener.callback(move |listener, _| listener.back_up(with_audio))}>
                    { "Back up" }
                </Button>
                <FileButton small=true icon={Icon::Undo} test_id="restore" on_files={listener.callback(Listener::open_files)}>
                    { "Restore" }
                </FileButton>
                <Help to="log" text="About the log" />
            </div>
            if !binned.is_empty() {
                <details>
                    <summary class="small">{ format!("Bin: {}", count(binned.len(), "pass", "passes")) }</summary>
                    <div class="listen-more stack small">
                        for pass in binned.iter().rev() {
                            <div class="listen-binned">
                                <span>{ text(&pass.title) }</span>
                                <Button small=true onclick={{
                                    let id = pass.id.clone();
                                    listener.callback(move |listener, _| listener.undelete(std::slice::from_ref(&id)))
                                }}>{ "Bring back" }</Button>
                            </div>
                        }
                        <p class="muted">{ "A pass stays in the bin for 30 days." }</p>
                        <Button small=true kind={Kind::Danger} icon={Icon::Trash}
                            onclick={listener.callback(|listener, _| listener.empty_bin())}>
                            { "Empty the bin for good" }
                        </Button>
                    </div>
                </details>
            }
        </Panel>
    }
}
