//! State that outlives any page, and that components can watch.

use std::cell::{Cell, Ref, RefCell};
use std::rc::{Rc, Weak};

use yew::prelude::*;

/// A value whose clones are all the same value.
///
/// Two handles are equal if they were made at the same revision, so a handle passed as a
/// property draws its component again after a change.
pub struct Shared<T> {
    inner: Rc<Inner<T>>,
    seen: u64,
}

struct Inner<T> {
    value: RefCell<T>,
    revision: Cell<u64>,
    watchers: RefCell<Vec<Weak<Callback<()>>>>,
}

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        let inner = Inner {
            value: RefCell::new(value),
            revision: Cell::new(0),
            watchers: RefCell::default(),
        };
        Self {
            inner: Rc::new(inner),
            seen: 0,
        }
    }

    pub fn read(&self) -> Ref<'_, T> {
        self.inner.value.borrow()
    }

    pub fn revision(&self) -> u64 {
        self.inner.revision.get()
    }

    /// Changes the value, then tells those who watch it.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let result = change(&mut self.inner.value.borrow_mut());
        self.inner.revision.set(self.revision() + 1);
        let watchers: Vec<_> = self
            .inner
            .watchers
            .borrow()
            .iter()
            .filter_map(Weak::upgrade)
            .collect();
        for watcher in watchers {
            watcher.emit(());
        }
        result
    }

    pub fn set(&self, value: T) {
        self.update(|old| *old = value);
    }

    /// Calls `on_change` after each change, for as long as the result is kept.
    #[must_use]
    pub fn watch(&self, on_change: Callback<()>) -> Rc<Callback<()>> {
        let watcher = Rc::new(on_change);
        let mut watchers = self.inner.watchers.borrow_mut();
        watchers.retain(|watcher| watcher.strong_count() > 0);
        watchers.push(Rc::downgrade(&watcher));
        watcher
    }
}

impl<T: Default> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self {
            inner: self.inner.clone(),
            seen: self.revision(),
        }
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.inner, &other.inner) && self.seen == other.seen
    }
}

/// Draws the component again whenever `shared`, which must stay the same value, changes.
#[hook]
pub fn use_watch<T>(shared: &Shared<T>) {
    let redraw = use_force_update();
    use_memo((), |()| {
        shared.watch(Callback::from(move |()| redraw.force_update()))
    });
}
