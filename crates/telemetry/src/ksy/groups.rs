//! Entries that hold others: groups, lists, keys and values, and switches.

use super::entries::{rest, until};
use super::formula::Typed;
use super::record::{Output, quoted};
use super::scalar::text_keys;
use super::{Exporter, Outcome, Place};
use crate::layout::{Body, Group, Node, Size, Switch};
use crate::meaning::Code;

/// Kaitai has no loops, so a key is looked for at each place in turn: as many as there are keys, and these more.
const SPARE_PAIRS: usize = 3;
const MAX_KEYS: usize = 24;

fn one_byte(mark: &str) -> Outcome<u8> {
    match mark.as_bytes() {
        [byte] => Ok(*byte),
        _ => Err(format!(
            "Kaitai divides text only at a single byte, not at {mark:?}"
        )),
    }
}

impl<'f> Exporter<'f> {
    pub(super) fn group(
        &mut self,
        node: &'f Node,
        group: &'f Group,
        name: &str,
        place: &Place,
    ) -> Outcome<()> {
        let mut place = place.clone();
        if node.opens_scope() {
            place.scope = format!("{name}.");
        }
        if let Some(codec) = group.codec {
            return Err(format!("Kaitai cannot undo {codec}"));
        }
        if let Some(filler) = group.blank {
            place = self.unless_blank(filler, Size::of(&group.nodes).bits / 8, &place)?;
        }
        let Some(separator) = &group.separator else {
            self.entries(&group.nodes, &place);
            return Ok(());
        };
        let separator = one_byte(separator)?;
        let members = |exporter: &mut Self, place: &Place| match &group.assign {
            Some(assign) => exporter.pairs(group, separator, one_byte(assign)?, place),
            None => {
                exporter.entries(
                    &group.nodes,
                    &Place {
                        separator: Some(separator),
                        ..place.clone()
                    },
                );
                Ok(())
            }
        };
        match place.after {
            Size::ZERO => members(self, &place),
            after if after.fixed => self.nested("list", rest(after), &place, members).map(drop),
            _ => Err("nothing tells where its list ends".into()),
        }
    }

    /// Steps over `bytes` bytes, or the rest, if they are all `filler`. Gives the place of what is there otherwise.
    fn unless_blank(&mut self, filler: u8, bytes: usize, place: &Place) -> Outcome<Place> {
        self.require_alignment(place)?;
        let size = format!("_io.size - _io.pos < {bytes} ? _io.size - _io.pos : {bytes}");
        let keys = vec![("pos", "_io.pos".into()), ("size", quoted(&size))];
        let ahead = self.record().instance("ahead", keys, place.guard.as_ref());
        let test =
            format!("{ahead}.length == 0 or ({ahead}.min == {filler} and {ahead}.max == {filler})");
        let blank = self.guarded(place, "is_blank", &test).guard;
        self.record().field(
            "filler",
            vec![("size", format!("{ahead}.length"))],
            blank.as_ref(),
        );
        Ok(self.guarded(
            place,
            "is_filled",
            &format!("not {}", blank.unwrap_or_default()),
        ))
    }

    fn pairs(&mut self, group: &'f Group, separator: u8, assign: u8, place: &Place) -> Outcome<()> {
        if group.nodes.len() > MAX_KEYS {
            return Err(format!("it has over {MAX_KEYS} keys"));
        }
        let is_computed = |node: &&Node| matches!(node.body, Body::Computed(..));
        let (first, mut found) = (self.record().outputs.len(), Vec::new());
        let keys = [until(separator, false), vec![("repeat", "eos".into())]].concat();
        let pairs = self.nested("pairs", keys, place, |exporter, inner| {
            exporter
                .record()
                .field("key", text_keys(until(assign, false)), None);
            for node in group.nodes.iter().filter(|node| !is_computed(node)) {
                let mut spellings = vec![
                    node.key.to_uppercase(),
                    node.key.to_lowercase(),
                    node.key.clone(),
                ];
                spellings.sort();
                spellings.dedup();
                let test = |key: &String| Ok(format!("key == {}", Typed::of_text(key)?.text));
                let test = spellings
                    .iter()
                    .map(test)
                    .collect::<Outcome<Vec<_>>>()?
                    .join(" or ");
                let keyed = Place {
                    stem: place.stem.clone(),
                    ..exporter.guarded(inner, &format!("is_{}", node.name()), &test)
                };
                exporter.carefully(node, &keyed, |exporter, node, place| {
                    exporter.framed(node, &place.name_of(node, None), place)
                });
                // Each pair has bounds of its own, so one that cannot be read hides no other.
                exporter.record().is_lost = false;
            }
            found.clone_from(&exporter.record().outputs);
            Ok(())
        })?;
        self.record().outputs.truncate(first);
        for Output {
            name,
            path,
            guards,
            kind,
        } in found
        {
            let try_place = |index| {
                format!(
                    "{pairs}.size > {index} and {pairs}[{index}].{} ? {index} : ",
                    guards[0]
                )
            };
            let search: String = (0..group.nodes.len() + SPARE_PAIRS)
                .map(try_place)
                .collect();
            let index = self.record().value(
                &format!("{name}_index"),
                &(search + "-1"),
                place.guard.as_ref(),
            );
            let guard = self
                .guarded(place, &format!("has_{name}"), &format!("{index} >= 0"))
                .guard;
            let path =
                self.record()
                    .value(&name, &format!("{pairs}[{index}].{path}"), guard.as_ref());
            self.record().outputs.push(Output {
                name,
                path,
                guards: guard.into_iter().collect(),
                kind,
            });
        }
        self.note("Keys that the format does not list are passed over.");
        for node in group.nodes.iter().filter(is_computed) {
            self.note(&format!(
                "Left out: {}, since it is worked out from keys.",
                node.title()
            ));
        }
        Ok(())
    }

    pub(super) fn switch(&mut self, switch: &'f Switch, place: &Place) -> Outcome<()> {
        let (on, meaning) = (
            self.formula(&switch.on, place)?,
            self.meaning_of(switch.on.root(), place),
        );
        let start = self.record().odd_bits;
        // The compiler goes to the next whole byte before any field of bytes, whichever case is being read.
        let is_uneven = |(_, nodes): &(_, Vec<Node>)| !Size::of(nodes).bits.is_multiple_of(8);
        let is_bitwise = place.is_bitwise || start != Some(0) || switch.cases.iter().any(is_uneven);
        let (mut earlier, mut ends) = (Vec::<(&[Code], String)>::new(), Vec::new());
        for (codes, nodes) in &switch.cases {
            let tests: Vec<_> = codes
                .iter()
                .map(|code| on.is(code, meaning))
                .collect::<Outcome<_>>()?;
            let own = (!tests.is_empty()).then(|| format!("({})", tests.join(" or ")));
            let rivals = earlier
                .iter()
                .filter(|(others, _)| codes.is_empty() || overlap(codes, others));
            let tests: Vec<_> = own
                .into_iter()
                .chain(rivals.map(|(_, guard)| format!("not {guard}")))
                .collect();
            let name = format!(
                "{}_is_{}",
                switch.on.sole_name().unwrap_or("case"),
                codes.first().map_or("other".into(), Code::to_string)
            );
            let case = self.guarded(
                place,
                &name,
                &if tests.is_empty() {
                    "true".into()
                } else {
                    tests.join(" and ")
                },
            );
            earlier.push((codes, case.guard.clone().unwrap_or_default()));
            self.record().odd_bits = start;
            self.entries(nodes, &Place { is_bitwise, ..case });
            ends.push(self.record().odd_bits);
        }
        self.record().odd_bits = ends
            .iter()
            .copied()
            .reduce(|a, b| a.filter(|_| a == b))
            .flatten();
        Ok(())
    }
}

/// Whether one value may select both cases.
fn overlap(codes: &[Code], others: &[Code]) -> bool {
    let meets = |code: &Code, other: &Code| match (code, other) {
        (Code::Numbers(min, max), Code::Numbers(low, high)) => min <= high && low <= max,
        (Code::Text(text), Code::Text(other)) => text == other,
        _ => true,
    };
    codes
        .iter()
        .any(|code| others.iter().any(|other| meets(code, other)))
}
