//! A draft with its past, so that no edit loses anything.

use std::mem::discriminant;
use std::rc::Rc;

use beaconscope_telemetry::Library;

use crate::{ChannelSettings, Draft, Edit};

const MAX_STEPS: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct History {
    draft: Rc<Draft>,
    past: Vec<Rc<Draft>>,
    last_edit: Option<Edit>,
}

impl History {
    pub fn new(draft: Draft) -> Self {
        Self {
            draft: Rc::new(draft),
            past: Vec::new(),
            last_edit: None,
        }
    }

    pub fn draft(&self) -> &Rc<Draft> {
        &self.draft
    }

    pub fn apply(&mut self, edit: Edit, library: &Library) {
        let mut draft = (*self.draft).clone();
        draft.apply(edit.clone(), library);
        if draft == *self.draft {
            return;
        }
        let before = std::mem::replace(&mut self.draft, Rc::new(draft));
        if !self
            .last_edit
            .as_ref()
            .is_some_and(|last| continues(last, &edit))
        {
            self.past.push(before);
        }
        if self.past.len() > MAX_STEPS {
            self.past.remove(0);
        }
        self.last_edit = Some(edit);
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(before) = self.past.pop() {
            self.draft = before;
            self.last_edit = None;
        }
    }
}

/// Typing in one box, or dragging one slider, is one step.
fn continues(last: &Edit, next: &Edit) -> bool {
    match (last, next) {
        (Edit::Envelope(last, _), Edit::Envelope(next, _)) => last == next,
        (Edit::Value(last, _), Edit::Value(next, _)) => last == next,
        (Edit::Design(last), Edit::Design(next)) => last.has_shape_of(next),
        (Edit::Picture(last), Edit::Picture(next)) => last.own == next.own,
        (Edit::Channel(_), Edit::Channel(next)) => *next != ChannelSettings::default(),
        (Edit::Text(_) | Edit::Hex(_) | Edit::Sound(_) | Edit::Csp(_), _) => {
            discriminant(last) == discriminant(next)
        }
        _ => false,
    }
}
