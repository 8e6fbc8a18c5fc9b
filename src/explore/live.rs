//! A session shared among the components that show it.

use std::ops::Deref;
use std::rc::Rc;

use beaconscope_classroom::{Action, Session, Trace};
use yew::prelude::*;

enum Change {
    Apply(Action),
    Replace(Box<Session>),
}

struct Held(Session);

impl Reducible for Held {
    type Action = Change;

    fn reduce(self: Rc<Self>, change: Change) -> Rc<Self> {
        let mut session = self.0.clone();
        match change {
            Change::Apply(action) => session.apply(action),
            Change::Replace(next) => session = next.sized_like(&session),
        }
        Rc::new(Self(session))
    }
}

/// The session as it was at this render, and the way to change it.
#[derive(Clone)]
pub struct Live {
    session: Rc<Session>,
    dispatcher: UseReducerDispatcher<Held>,
}

impl Deref for Live {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}

impl PartialEq for Live {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.session, &other.session)
    }
}

impl Live {
    pub fn act(&self, action: Action) {
        self.dispatcher.dispatch(Change::Apply(action));
    }

    /// A callback that does `action`.
    pub fn on<E: 'static>(&self, action: Action) -> Callback<E> {
        self.with(move |_| action.clone())
    }

    /// A callback that does whatever action its argument leads to.
    pub fn with<E: 'static>(&self, action: impl Fn(E) -> Action + 'static) -> Callback<E> {
        let dispatcher = self.dispatcher.clone();
        Callback::from(move |event| dispatcher.dispatch(Change::Apply(action(event))))
    }

    pub fn replace(&self, session: Session) {
        self.dispatcher.dispatch(Change::Replace(Box::new(session)));
    }

    /// Changes only when the transmission does.
    pub fn trace_key(&self) -> Same<Trace> {
        Same(self.trace().clone())
    }
}

/// Equal only to itself, for a hook that depends on something large.
pub struct Same<T>(pub Rc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[hook]
pub fn use_live(first: impl FnOnce() -> Session) -> Live {
    let held = use_reducer(|| Held(first()));
    Live {
        session: Rc::new(held.0.clone()),
        dispatcher: held.dispatcher(),
    }
}
