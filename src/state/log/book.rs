//! The log as it is in memory, and which part of it is on show.

use std::rc::Rc;

use super::{Pass, PassId, Trouble};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum View {
    /// The latest pass.
    #[default]
    Latest,
    Passes(Vec<PassId>),
    All,
}

/// A few passes.
#[derive(Clone, Default)]
pub struct PassSet(pub(super) Vec<PassId>);

impl PassSet {
    pub fn contains(&self, id: &PassId) -> bool {
        self.0.contains(id)
    }

    pub(super) fn insert(&mut self, id: PassId) {
        self.remove(&id);
        self.0.push(id);
    }

    pub(super) fn remove(&mut self, id: &PassId) -> bool {
        self.0.extract_if(.., |other| other == id).count() > 0
    }
}

#[derive(Default)]
pub struct Book {
    /// Oldest first, with those in the bin.
    passes: Vec<Rc<Pass>>,
    pub view: View,
    /// The entry that the user picked.
    pub picked: Option<(PassId, u32)>,
    /// Counts the changes that are more than an addition to the end of a pass.
    pub epoch: u64,
    pub loaded: bool,
    pub trouble: Option<Trouble>,
    /// Stored passes whose head cannot be read. They are left as they are.
    pub unreadable_passes: usize,
    /// Passes of which storage lacks a part.
    pub unsaved: PassSet,
    /// Passes that this tab is still adding to.
    pub open: PassSet,
}

impl Book {
    pub fn get(&self, id: &PassId) -> Option<&Rc<Pass>> {
        self.passes.iter().rfind(|pass| pass.id == *id)
    }

    pub(super) fn get_mut(&mut self, id: &PassId) -> Option<&mut Pass> {
        self.passes
            .iter_mut()
            .rfind(|pass| pass.id == *id)
            .map(Rc::make_mut)
    }

    pub fn kept(&self) -> impl DoubleEndedIterator<Item = &Rc<Pass>> {
        self.passes.iter().filter(|pass| pass.deleted.is_none())
    }

    pub fn binned(&self) -> impl Iterator<Item = &Rc<Pass>> {
        self.passes.iter().filter(|pass| pass.deleted.is_some())
    }

    /// Oldest first. If the chosen passes are gone, the latest takes their place.
    pub fn shown(&self) -> Vec<Rc<Pass>> {
        let chosen = self.kept().filter(|pass| match &self.view {
            View::Latest => false,
            View::Passes(ids) => ids.contains(&pass.id),
            View::All => true,
        });
        let mut shown: Vec<_> = chosen.cloned().collect();
        if shown.is_empty() {
            shown.extend(self.kept().next_back().cloned());
        }
        shown
    }

    pub(super) fn show(&mut self, view: View) {
        self.view = view;
        self.picked = None;
    }

    /// Adds a pass in its place by age, instead of any with the same id.
    pub(super) fn put(&mut self, mut pass: Pass) {
        pass.sort_by_time();
        self.remove(|other| other.id == pass.id);
        let place = self
            .passes
            .partition_point(|other| other.created <= pass.created);
        self.passes.insert(place, Rc::new(pass));
    }

    /// Puts a pass that has got all its entries into the order of their times.
    pub(super) fn sort(&mut self, id: &PassId) {
        if self.get_mut(id).is_some_and(Pass::sort_by_time) {
            self.picked.take_if(|(pass, _)| pass == id);
            self.epoch += 1;
        }
    }

    /// How many stored passes and records cannot be read.
    pub fn unreadable(&self) -> usize {
        self.unreadable_passes + self.kept().map(|pass| pass.unreadable.len()).sum::<usize>()
    }

    pub(super) fn remove(&mut self, unwanted: impl Fn(&Pass) -> bool) {
        self.passes.retain(|pass| !unwanted(pass));
        self.epoch += 1;
    }

    /// Adds a pass that is about to be heard, and shows it: alone, or `beside` those on show.
    pub(super) fn begin(&mut self, pass: Pass, beside: bool) {
        let open = self.open.clone();
        self.remove(|other| other.is_blank() && !open.contains(&other.id));
        self.open.insert(pass.id.clone());
        match &mut self.view {
            View::Passes(ids) if beside => ids.push(pass.id.clone()),
            _ => self.show(View::Passes(vec![pass.id.clone()])),
        }
        self.put(pass);
    }
}

#[cfg(test)]
mod tests {
    use beaconscope_station::{Record, Timestamp};

    use super::super::Head;
    use super::*;

    fn pass(second: i64, frames: usize) -> Pass {
        let created = Timestamp::from_second(second).unwrap();
        let head = Head {
            id: PassId(second.to_string()),
            created,
            ..Head::default()
        };
        Pass::new(head, vec![Record::frame([0]); frames])
    }

    fn shown(book: &Book) -> Vec<String> {
        book.shown().iter().map(|pass| pass.id.0.clone()).collect()
    }

    #[test]
    fn the_latest_pass_shows_whatever_order_they_load_in() {
        let mut book = Book::default();
        [2, 3, 1]
            .into_iter()
            .for_each(|second| book.put(pass(second, 1)));
        assert_eq!(shown(&book), ["3"]);
        book.show(View::All);
        assert_eq!(shown(&book), ["1", "2", "3"]);
    }

    #[test]
    fn files_opened_together_show_together() {
        let mut book = Book::default();
        book.begin(pass(1, 1), false);
        book.begin(pass(2, 1), false);
        book.begin(pass(3, 1), true);
        assert_eq!(shown(&book), ["2", "3"]);
    }

    #[test]
    fn a_blank_pass_is_dropped_only_once_it_has_ended() {
        let mut book = Book::default();
        book.begin(pass(1, 0), false);
        book.begin(pass(2, 0), false);
        book.open.remove(&PassId("2".into()));
        book.begin(pass(3, 0), false);
        book.show(View::All);
        assert_eq!(shown(&book), ["1", "3"]);
    }

    #[test]
    fn deleting_the_shown_pass_shows_the_one_before() {
        let mut book = Book::default();
        book.put(pass(1, 1));
        book.begin(pass(2, 1), false);
        book.get_mut(&PassId("2".into())).unwrap().head.deleted = Some(Timestamp::UNIX_EPOCH);
        assert_eq!(shown(&book), ["1"]);
    }
}
