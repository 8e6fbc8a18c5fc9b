//! The passes on show, as a list, and the entry that is picked from it.

mod entry;
mod export;
mod list;
mod names;
mod pass;
mod reader;
mod rows;
mod timeline;
mod viewport;

use std::cell::RefCell;
use std::rc::Rc;

pub(super) use entry::{binary_payload, dissect, sender, signal_bars};
use gloo::timers::callback::Timeout;
use names::Names;
pub(super) use pass::Aftermath;
pub(super) use reader::Reader;
use rows::Rows;
use yew::prelude::*;

use super::detail::Detail;
use crate::state::listener::{Source, Status};
use crate::state::log::View;
use crate::state::{Listener, Pass, PassId, use_formats, use_listener, use_log, use_status};
use crate::ui::{Button, Empty, Icon, Kind, Panel, Select, TextField};
use crate::words;

/// A few milliseconds' work, after which the page takes input again.
const FILTERED_PER_STEP: usize = 5000;
const DOUBLE_TAP_MS: f64 = 700.0;
const ALL: &str = "all";
const SEVERAL: &str = "several";

#[derive(Clone, Copy, PartialEq)]
enum Drawer {
    Export,
    Details,
}

/// Passes compared by identity, since they may be huge.
#[derive(Clone)]
struct Passes(Vec<Rc<Pass>>);

impl PartialEq for Passes {
    fn eq(&self, other: &Self) -> bool {
        self.0
            .iter()
            .map(Rc::as_ptr)
            .eq(other.0.iter().map(Rc::as_ptr))
    }
}

/// How far playing has come. Only while playing does the meter draw the list again.
#[hook]
fn use_playhead(status: &Status) -> Option<(PassId, f64)> {
    let (listener, redraw) = (use_listener(), use_force_update());
    let playing = status
        .stream
        .clone()
        .filter(|(source, _)| *source == Source::Playback);
    let meter = listener.meter.clone();
    use_memo(playing.is_some(), |&playing| {
        playing.then(|| meter.watch(Callback::from(move |()| redraw.force_update())))
    });
    playing.map(|(_, pass)| (pass, listener.meter.read().position_s))
}

/// Deletes these passes. The next pass then takes their place, so the second tap of a double tap is ignored.
#[hook]
fn use_delete(passes: Vec<PassId>) -> Callback<MouseEvent> {
    let last = use_mut_ref(|| (f64::MIN, Vec::new()));
    use_listener().callback(move |listener, event: MouseEvent| {
        let (last_ms, deleted) = &mut *last.borrow_mut();
        let doubled = event.detail() > 1 || event.time_stamp() - *last_ms < DOUBLE_TAP_MS;
        if !doubled || *deleted == passes {
            (*last_ms, *deleted) = (event.time_stamp(), passes.clone());
            listener.delete(passes.clone());
        }
    })
}

#[component]
pub fn LogAndDetail() -> Html {
    let (listener, status, log, formats) = (use_listener(), use_status(), use_log(), use_formats());
    let (filter, drawer) = (use_state(AttrValue::default), use_state(|| None));
    let (rows, scales): (Rc<RefCell<Rows>>, Rc<RefCell<reader::Scales>>) =
        (use_mut_ref(Default::default), use_mut_ref(Default::default));
    let (playhead, redraw) = (use_playhead(&status), use_force_update());

    let shown = log.book.read().shown();
    let complete = rows.borrow_mut().update(
        &shown,
        log.epoch(),
        &filter,
        &formats.library(),
        FILTERED_PER_STEP,
    );
    use_effect(move || {
        let next_step = (!complete).then(|| Timeout::new(0, move || redraw.force_update()));
        move || drop(next_step)
    });
    let reader = scales
        .borrow_mut()
        .reader(&log.passes(), log.epoch(), formats.library());

    let names = use_mut_ref(Names::default);
    names.borrow_mut().update(
        &log.passes(),
        &formats.library(),
        (log.epoch(), formats.revision()),
    );

    let borrowed = rows.borrow();
    let listing = borrowed.listing(playhead.as_ref().map(|(pass, at_s)| (pass, *at_s)));
    let picked = log
        .book
        .read()
        .picked
        .clone()
        .and_then(|(pass, entry)| listing.index_of(&pass, entry));
    let current = listing.first_entry(picked.unwrap_or(0)..listing.len());
    let timeline = current
        .as_ref()
        .and_then(|(pass, _)| log.pass(pass))
        .or_else(|| shown.last().cloned());

    let toggle = |which| {
        let drawer = drawer.clone();
        Callback::from(move |_| drawer.set((*drawer != Some(which)).then_some(which)))
    };
    let ids: Vec<_> = shown.iter().map(|pass| pass.id.clone()).collect();
    let busy = ids.iter().any(|id| log.book.read().open.contains(id));
    // A filter that was left behind must not hide a new pass.
    let clear_filter = filter.setter();
    use_effect_with(ids.last().filter(|_| busy).cloned(), move |begun| {
        if begun.is_some() {
            clear_filter.set(AttrValue::default());
        }
    });
    let delete = use_delete(ids.clone());
    let actions = (!shown.is_empty()).then(|| {
        html! {
            <>
                <Button small=true icon={Icon::Download} pressed={*drawer == Some(Drawer::Export)}
                    onclick={toggle(Drawer::Export)}>
                    { "Export" }
                </Button>
                <Button small=true icon={Icon::Info} pressed={*drawer == Some(Drawer::Details)}
                    onclick={toggle(Drawer::Details)}>
                    { "Details" }
                </Button>
                <Button small=true kind={Kind::Danger} icon={Icon::Trash} disabled={busy}
                    label={if ids.len() == 1 { "Delete this pass" } else { "Delete these passes" }}
                    onclick={delete} />
            </>
        }
    });
    let on_filter = {
        let filter = filter.setter();
        move |text: String| filter.set(text.into())
    };
    let filtered = !filter.trim().is_empty();
    html! {
        <>
            <Panel title="Log" class="log" {actions}>
                if let Some(pass) = timeline {
                    <div class="log-choosers">
                        { chooser(&listener, &shown, &names.borrow()) }
                        <TextField label="Filter" kind="search" placeholder="Sender or text"
                            value={&*filter} on_input={on_filter} />
                    </div>
                    if *drawer == Some(Drawer::Export) { <export::ExportForm passes={Passes(shown.clone())} {filtered} /> }
                    if *drawer == Some(Drawer::Details) {
                        <pass::Details key={pass.id.0.clone()} pass={pass.id.clone()} />
                    }
                    <timeline::Timeline pass={pass.id.clone()} current={current.as_ref().map(|(_, entry)| entry.id)} />
                    <pass::Recordings pass={pass.id.clone()} />
                    if filtered {
                        <p class="muted small" role="status">
                            if complete {
                                { words::count(listing.items(), "match", "matches") }
                            } else {
                                { "Searching…" }
                            }
                        </p>
                    }
                }
                if listing.len() > 0 {
                    <list::List key={format!("{ids:?}{}", *filter)} {picked} reader={reader.clone()} dated={spans_days(&shown)}
                        source={list::RowSource { rows: rows.clone(), names: names.clone(), playhead: playhead.clone() }} />
                } else if !filtered && log.book.read().loaded {
                    { nothing_yet(&status, !shown.is_empty()) }
                }
            </Panel>
            <Detail entry={current} picked={picked.is_some()} {reader} />
        </>
    }
}

/// Whether a time of day alone would not say when an entry of these passes was heard.
fn spans_days(passes: &[Rc<Pass>]) -> bool {
    /// Undated entries at either end are looked past, but not through a whole huge log.
    const SEARCHED: usize = 100;
    let mut days = passes.iter().flat_map(|pass| {
        let entries = pass.entries().iter();
        let ends = entries
            .clone()
            .take(SEARCHED)
            .chain(entries.rev().take(SEARCHED));
        ends.filter_map(|entry| Some(entry.record.time?.as_second().div_euclid(24 * 3600)))
    });
    days.next()
        .is_some_and(|first| days.any(|day| day != first))
}

/// "3 frames", "1 entry" or "3 frames and 1 other entry".
fn pass_contents(pass: &Pass) -> String {
    let frames = words::count(pass.frames(), "frame", "frames");
    match pass.entries().len() - pass.frames() {
        0 => frames,
        others if pass.frames() == 0 => words::count(others, "entry", "entries"),
        others => format!(
            "{frames} and {}",
            words::count(others, "other entry", "other entries")
        ),
    }
}

fn chooser(listener: &Listener, shown: &[Rc<Pass>], names: &Names) -> Html {
    let log = &listener.log;
    let passes = log.passes();
    // Text that kept changing would disturb an open menu, so a pass is counted once it has ended.
    let option = |pass: &Rc<Pass>| {
        let text = match log.book.read().open.contains(&pass.id) {
            true => names.of(pass),
            false => format!("{} · {}", names.of(pass), pass_contents(pass)),
        };
        (pass.id.0.clone().into(), text.into())
    };
    let mut options: Vec<(AttrValue, AttrValue)> = passes.iter().rev().map(option).collect();
    if passes.len() > 1 {
        options.insert(
            0,
            (ALL.into(), format!("All {} passes", passes.len()).into()),
        );
    }
    let value: AttrValue = match shown {
        [pass] => pass.id.0.clone().into(),
        _ if shown.len() == passes.len() => ALL.into(),
        _ => {
            options.insert(
                1,
                (
                    SEVERAL.into(),
                    format!("The {} files opened together", shown.len()).into(),
                ),
            );
            SEVERAL.into()
        }
    };
    let listener = listener.clone();
    let on_change = move |value: String| match value.as_str() {
        ALL => listener.show(View::All),
        SEVERAL => {}
        _ => listener.show(View::Passes(vec![PassId(value)])),
    };
    html! { <Select label="Pass" {options} {value} {on_change} /> }
}

fn nothing_yet(status: &Status, has_pass: bool) -> Html {
    let (title, text) = match status.activity() {
        "idle" if has_pass => (
            "Nothing was heard",
            "This audio gave no frame, Morse or picture.",
        ),
        "idle" => (
            "Nothing heard yet",
            "Drop a recording or a log anywhere on this page. No radio? Play the demo pass.",
        ),
        _ => (
            "Waiting for a signal",
            "Frames appear here as they are heard.",
        ),
    };
    html! { <Empty icon={Icon::Satellite} {title}>{ text }</Empty> }
}
