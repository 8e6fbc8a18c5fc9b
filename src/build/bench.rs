//! The draft, its preview, and the ways to change it.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_telemetry::Library;
use beaconscope_workbench::{Draft, Edit, History, Preview, Spot};
use yew::prelude::*;

use super::autosave;
use crate::state::use_formats;

thread_local! {
    /// Outlives the page, so that a visit to Explore or Listen loses nothing.
    static HISTORY: RefCell<History> = RefCell::new(History::new(Draft::example(&Library::new())));
}

#[derive(Clone)]
pub struct Bench {
    pub draft: Rc<Draft>,
    pub preview: Rc<Preview>,
    pub library: Rc<Library>,
    pub can_undo: bool,
    redraw: UseForceUpdateHandle,
}

impl PartialEq for Bench {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.preview, &other.preview) && self.can_undo == other.can_undo
    }
}

#[derive(PartialEq, Properties)]
pub struct BenchProps {
    pub bench: Bench,
}

impl Bench {
    pub fn apply(&self, edit: Edit) {
        self.change(|history| history.apply(edit, &self.library));
    }

    pub fn undo(&self) {
        self.change(History::undo);
    }

    /// Saves at once. On a busy machine, a reload can come before the next drawing.
    fn change(&self, change: impl FnOnce(&mut History)) {
        let (before, was_untouched) = (latest_draft(), !HISTORY.with_borrow(History::can_undo));
        HISTORY.with_borrow_mut(change);
        let draft = latest_draft();
        autosave::save(&draft, &self.library);
        if was_untouched || draft.picture.own != before.picture.own {
            autosave::save_picture(&draft.picture);
        }
        self.redraw.force_update();
    }

    /// An input's handler.
    pub fn on<T>(&self, edit: impl Fn(T) -> Edit + 'static) -> Callback<T> {
        let bench = self.clone();
        Callback::from(move |input| bench.apply(edit(input)))
    }

    /// The handler of an input that changes a part of some settings.
    pub fn on_change<S: Clone + 'static, T>(
        &self,
        settings: &S,
        edit: fn(S) -> Edit,
        change: impl Fn(&mut S, T) + 'static,
    ) -> Callback<T> {
        let settings = settings.clone();
        self.on(move |input| {
            let mut settings = settings.clone();
            change(&mut settings, input);
            edit(settings)
        })
    }

    pub fn error(&self, spot: &Spot) -> Option<AttrValue> {
        self.preview
            .problems
            .at(spot)
            .map(|message| message.to_owned().into())
    }
}

/// The draft as it is this instant, which may be ahead of what is drawn.
pub fn latest_draft() -> Rc<Draft> {
    HISTORY.with_borrow(|history| history.draft().clone())
}

#[hook]
pub fn use_bench() -> Bench {
    let formats = use_formats();
    let (draft, library) = (latest_draft(), formats.library());
    let preview = use_memo((draft.clone(), formats.revision()), |(draft, _)| {
        Preview::new(draft, &library)
    });
    let can_undo = HISTORY.with_borrow(History::can_undo);
    Bench {
        draft,
        preview,
        library,
        can_undo,
        redraw: use_force_update(),
    }
}
