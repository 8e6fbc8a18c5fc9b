//! The rows of the log's list, newest first, kept up to date a little at a time.

use std::rc::Rc;

use beaconscope_station::Record;
use beaconscope_telemetry::Library;

use crate::state::log::Gap;
use crate::state::{Entry, Pass, PassId};

#[derive(Clone, Debug, PartialEq)]
pub enum Row {
    /// Names the pass, where several are listed.
    Heading(PassId),
    Entry(PassId, Rc<Entry>),
    Gap(Gap),
}

#[derive(Default)]
pub struct Rows {
    epoch: u64,
    /// The filter's words, in lower case.
    words: Vec<String>,
    /// Oldest first, like the items in each.
    sections: Vec<Section>,
}

#[derive(Default)]
struct Section {
    pass: PassId,
    items: Vec<Item>,
    entries_seen: usize,
    gaps_seen: usize,
}

enum Item {
    Entry(Rc<Entry>),
    Gap(Gap),
}

impl Item {
    fn end_s(&self) -> Option<f64> {
        match self {
            Self::Entry(entry) => entry.record.end_s,
            Self::Gap(gap) => Some(gap.offset_s),
        }
    }
}

/// Whether each word is in the record's addresses, its text or its satellite's name. Naming takes time, so
/// `library` is given only if a word is part of some satellite's name.
fn matches(record: &Record, words: &[String], library: Option<&Library>) -> bool {
    if words.is_empty() {
        return true;
    }
    let sender = library
        .map(|library| record.sender(library))
        .unwrap_or_default();
    let satellite = sender.satellite().map_or("", |satellite| &satellite.name);
    let text = format!("{satellite} {}", record.search_text()).to_lowercase();
    words.iter().all(|word| text.contains(word))
}

impl Section {
    /// Looks at up to `limit` more entries, and returns how many that was.
    fn advance(
        &mut self,
        pass: &Pass,
        words: &[String],
        library: Option<&Library>,
        limit: usize,
    ) -> usize {
        // A gap at the end is placed again: an entry from before it may have been stored only now.
        while self
            .items
            .pop_if(|item| matches!(item, Item::Gap(_)))
            .is_some()
        {
            self.gaps_seen -= 1;
        }
        let fresh = pass.entries().get(self.entries_seen..).unwrap_or_default();
        let fresh = &fresh[..fresh.len().min(limit)];
        for entry in fresh
            .iter()
            .filter(|entry| matches(&entry.record, words, library))
        {
            self.add_gaps(pass, words, entry.record.offset_s.unwrap_or(0.0));
            self.items.push(Item::Entry(entry.clone()));
        }
        self.entries_seen += fresh.len();
        self.add_gaps(pass, words, f64::INFINITY);
        fresh.len()
    }

    fn add_gaps(&mut self, pass: &Pass, words: &[String], before_s: f64) {
        while let Some(gap) = pass
            .gaps
            .get(self.gaps_seen)
            .filter(|gap| words.is_empty() && gap.offset_s <= before_s)
        {
            self.items.push(Item::Gap(*gap));
            self.gaps_seen += 1;
        }
    }
}

impl Rows {
    /// Catches up with the log, filtering at most `limit` entries. False if there is more to do.
    pub fn update(
        &mut self,
        passes: &[Rc<Pass>],
        epoch: u64,
        filter: &str,
        library: &Library,
        limit: usize,
    ) -> bool {
        let words: Vec<_> = filter.split_whitespace().map(str::to_lowercase).collect();
        let same_passes = self
            .sections
            .iter()
            .map(|section| &section.pass)
            .eq(passes.iter().map(|pass| &pass.id));
        if !same_passes || (epoch, &words) != (self.epoch, &self.words) {
            let sections = passes.iter().map(|pass| Section {
                pass: pass.id.clone(),
                ..Section::default()
            });
            *self = Self {
                epoch,
                words,
                sections: sections.collect(),
            };
        }
        let in_a_name = |word: &String| {
            let mut satellites = library.catalogue().satellites().iter();
            satellites.any(|satellite| satellite.name.to_lowercase().contains(word))
        };
        let library = self.words.iter().any(in_a_name).then_some(library);
        let mut left = if self.words.is_empty() {
            usize::MAX
        } else {
            limit
        };
        for (section, pass) in self.sections.iter_mut().zip(passes).rev() {
            left -= section.advance(pass, &self.words, library, left);
        }
        left > 0
    }

    /// The rows as they are now, or as they were when playing a pass had reached a place.
    pub fn listing(&self, playhead: Option<(&PassId, f64)>) -> Listing<'_> {
        let parts = self.sections.iter().rev().map(|section| {
            let heard = match playhead {
                Some((pass, at_s)) if *pass == section.pass => section
                    .items
                    .partition_point(|item| item.end_s() <= Some(at_s)),
                _ => section.items.len(),
            };
            (&section.pass, &section.items[..heard])
        });
        let parts = parts.filter(|(_, items)| self.words.is_empty() || !items.is_empty());
        Listing {
            parts: parts.collect(),
            headings: usize::from(self.sections.len() > 1),
        }
    }
}

pub struct Listing<'a> {
    parts: Vec<(&'a PassId, &'a [Item])>,
    /// Rows above each part: 0 or 1.
    headings: usize,
}

impl Listing<'_> {
    pub fn len(&self) -> usize {
        self.parts
            .iter()
            .map(|(_, items)| self.headings + items.len())
            .sum()
    }

    /// How many rows are not headings.
    pub fn items(&self) -> usize {
        self.len() - self.headings * self.parts.len()
    }

    pub fn get(&self, mut index: usize) -> Option<Row> {
        for &(pass, items) in &self.parts {
            let Some(from_top) = index.checked_sub(self.headings) else {
                return Some(Row::Heading(pass.clone()));
            };
            match items.iter().nth_back(from_top) {
                Some(Item::Entry(entry)) => return Some(Row::Entry(pass.clone(), entry.clone())),
                Some(Item::Gap(gap)) => return Some(Row::Gap(*gap)),
                None => index = from_top - items.len(),
            }
        }
        None
    }

    pub fn index_of(&self, pass: &PassId, entry: u32) -> Option<usize> {
        let part = self.parts.iter().position(|(other, _)| *other == pass)?;
        let above: usize = self.parts[..part]
            .iter()
            .map(|(_, items)| self.headings + items.len())
            .sum();
        let mut items = self.parts[part].1.iter().rev();
        Some(
            above
                + self.headings
                + items.position(|item| matches!(item, Item::Entry(other) if other.id == entry))?,
        )
    }

    /// The first entry among the rows at these indices.
    pub fn first_entry(
        &self,
        indices: impl IntoIterator<Item = usize>,
    ) -> Option<(PassId, Rc<Entry>)> {
        indices
            .into_iter()
            .find_map(|index| match self.get(index)? {
                Row::Entry(pass, entry) => Some((pass, entry)),
                _ => None,
            })
    }
}

#[cfg(test)]
mod tests {
    use beaconscope_ax25::tnc2;

    use super::*;
    use crate::state::log::Head;

    /// A pass with a frame each second, and gaps at these places.
    fn pass(id: &str, lines: &[&str], gaps_s: &[f64]) -> Rc<Pass> {
        let gaps = gaps_s
            .iter()
            .map(|&offset_s| Gap {
                offset_s,
                length_s: 0.1,
            })
            .collect();
        let records = lines.iter().enumerate().map(|(second, line)| {
            let mut record = Record::frame(tnc2::parse(line).unwrap().to_bytes().unwrap());
            (record.offset_s, record.end_s) = (Some(second as f64), Some(second as f64 + 0.5));
            record
        });
        Rc::new(Pass::new(
            Head {
                id: PassId(id.into()),
                gaps,
                ..Head::default()
            },
            records,
        ))
    }

    fn names(listing: &Listing) -> Vec<String> {
        let name = |index| match listing.get(index).unwrap() {
            Row::Heading(pass) => pass.0,
            Row::Entry(pass, entry) => format!("{}{}", pass.0, entry.id),
            Row::Gap(_) => "gap".into(),
        };
        (0..listing.len()).map(name).collect()
    }

    const LINES: [&str; 3] = [
        "N0CALL-7>CQ:Battery low",
        "W1AW>CQ,RS0ISS*:hello",
        "N0CALL>CQ:hello",
    ];

    #[test]
    fn the_newest_comes_first_under_its_pass() {
        let mut rows = Rows::default();
        assert!(rows.update(
            &[pass("a", &LINES[..1], &[]), pass("b", &LINES, &[0.7])],
            0,
            "",
            &Library::new(),
            1
        ));
        let listing = rows.listing(None);
        assert_eq!(names(&listing), ["b", "b2", "b1", "gap", "b0", "a", "a0"]);
        assert_eq!(listing.index_of(&PassId("a".into()), 0), Some(6));
        assert_eq!(
            listing.first_entry(3..7).map(|(_, entry)| entry.id),
            Some(0)
        );
    }

    #[test]
    fn the_filter_wants_every_word_in_any_case() {
        let mut rows = Rows::default();
        let cases = [
            ("n0call", vec!["a2", "a0"]),
            ("rs0iss", vec!["a1"]),
            ("LOW n0call-7", vec!["a0"]),
            ("x", vec![]),
        ];
        for (filter, expected) in cases {
            rows.update(
                &[pass("a", &LINES, &[0.7])],
                0,
                filter,
                &Library::new(),
                100,
            );
            assert_eq!(names(&rows.listing(None)), expected, "{filter}");
        }
    }

    #[test]
    fn filtering_in_steps_finds_the_same() {
        let (mut rows, passes) = (Rows::default(), [pass("a", &LINES, &[])]);
        assert!(!rows.update(&passes, 0, "hello", &Library::new(), 2));
        assert!(rows.update(&passes, 0, "hello", &Library::new(), 2));
        assert_eq!(names(&rows.listing(None)), ["a2", "a1"]);
    }

    #[test]
    fn an_entry_stored_after_a_later_gap_goes_before_it() {
        let mut rows = Rows::default();
        rows.update(&[pass("a", &LINES[..1], &[1.7])], 0, "", &Library::new(), 1);
        rows.update(&[pass("a", &LINES, &[1.7])], 0, "", &Library::new(), 1);
        assert_eq!(names(&rows.listing(None)), ["a2", "gap", "a1", "a0"]);
    }

    #[test]
    fn playing_reveals_an_entry_when_it_has_ended() {
        let mut rows = Rows::default();
        rows.update(&[pass("a", &LINES, &[])], 0, "", &Library::new(), 1);
        assert_eq!(
            names(&rows.listing(Some((&PassId("a".into()), 2.4)))),
            ["a1", "a0"]
        );
    }
}
