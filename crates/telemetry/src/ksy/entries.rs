//! Whether an entry is there, how often, and where it ends.
//!
//! Groups, cases and arrays of a fixed count are written out in the type around them, each field under
//! its condition. Only what has a size of its own, or repeats as often as the packet says, gets a type.

use super::record::{Keys, quoted};
use super::scalar::{SPARE_BYTES, contents};
use super::{Exporter, Outcome, Place};
use crate::BitOrder;
use crate::layout::{Body, Extent, Node, Repeat, Size};
use crate::wire::Wire;

/// A longer array stays an array.
const MAX_WRITTEN_OUT: f64 = 256.0;
/// Arrays inside arrays are written out too, so their product needs a limit.
const MAX_ENTRIES: usize = 20_000;
/// The most that every runtime reads as one bit field.
const MAX_SKIPPED_BITS: usize = 32;

pub(super) fn until(byte: u8, must_come: bool) -> Keys {
    vec![
        ("terminator", format!("{byte:#04x}")),
        ("eos-error", must_come.to_string()),
    ]
}

/// All that is left but for what must still come.
pub(super) fn rest(after: Size) -> Keys {
    match after.bits.div_ceil(8) {
        0 => vec![("size-eos", "true".into())],
        bytes => vec![("size", quoted(&format!("_io.size - _io.pos - {bytes}")))],
    }
}

impl<'f> Exporter<'f> {
    pub(super) fn entries(&mut self, nodes: &'f [Node], place: &Place) {
        for node in nodes {
            self.carefully(node, &place.before(node.after), Self::entry);
        }
    }

    /// Exports `node` by `export`. If that fails, says why, and steps over it where its size allows.
    pub(super) fn carefully(
        &mut self,
        node: &'f Node,
        place: &Place,
        export: fn(&mut Self, &'f Node, &Place) -> Outcome<()>,
    ) {
        if self.record().is_lost {
            return;
        }
        let (mark, odd_bits) = (self.mark(), self.record().odd_bits);
        let Err(reason) = export(self, node, place) else {
            return;
        };
        self.go_back(mark);
        self.record().odd_bits = odd_bits;
        // A suffix begins on a whole byte, however few bits come before it.
        let is_exact =
            node.size.fixed && (node.suffix.is_empty() || node.size.bits.is_multiple_of(8));
        if is_exact && (place.separator.is_none() || !node.is_item()) {
            self.skip(node.size.bits, node, place);
            self.note(&format!("Left out: {}, since {reason}.", node.title()));
        } else {
            self.record().is_lost = true;
            self.note(&format!(
                "Left out: {} and what follows it, since {reason}.",
                node.title()
            ));
        }
    }

    fn entry(&mut self, node: &'f Node, place: &Place) -> Outcome<()> {
        let (mut place, start) = (place.clone(), self.record().odd_bits);
        let (may_vary, is_whole) = (!node.size.fixed, node.once.bits.is_multiple_of(8));
        if let Some(when) = &node.when {
            let test = self.formula(when, &place)?.truth()?;
            place = self.guarded(&place, &format!("has_{}", node.name()), &test);
        }
        place.is_bitwise |=
            may_vary && (node.when.is_some() || node.optional) && !(is_whole && start == Some(0));
        match &node.repeat {
            None => self.once(node, None, &place)?,
            Some(Repeat::Count(count))
                if count
                    .as_constant()
                    .is_some_and(|count| count <= MAX_WRITTEN_OUT) =>
            {
                let count = count.as_constant().unwrap_or_default() as usize;
                for index in 0..count {
                    let later = if node.optional {
                        Size::UNKNOWN
                    } else {
                        node.once.times(count - 1 - index)
                    };
                    self.once(node, Some(index), &place.before(later))?;
                }
            }
            Some(repeat) => self.repeated(node, repeat, &place)?,
        }
        if may_vary && !is_whole && !matches!(node.body, Body::Switch(_)) {
            self.record().odd_bits = None;
        }
        Ok(())
    }

    fn repeated(&mut self, node: &'f Node, repeat: &Repeat, place: &Place) -> Outcome<()> {
        if !node.once.bits.is_multiple_of(8) {
            return Err("its elements are not whole bytes".into());
        }
        let (mut place, name) = (place.clone(), place.name_of(node, None));
        let keys = match repeat {
            Repeat::Count(count) => vec![
                ("repeat", "expr".into()),
                (
                    "repeat-expr",
                    quoted(&self.formula(count, &place)?.whole()?),
                ),
            ],
            Repeat::Rest if place.after.bits == 0 => vec![("repeat", "eos".into())],
            Repeat::Rest => {
                let after = place.after.bits.div_ceil(8);
                place = self.guarded(
                    &place,
                    &format!("has_{name}"),
                    &format!("_io.size - _io.pos > {after}"),
                );
                vec![
                    ("repeat", "until".into()),
                    (
                        "repeat-until",
                        quoted(&format!("_io.size - _io.pos <= {after}")),
                    ),
                ]
            }
        };
        self.nested(&name, keys, &place, |exporter, inner| {
            exporter.once(node, None, inner)
        })?;
        Ok(())
    }

    fn once(&mut self, node: &'f Node, index: Option<usize>, place: &Place) -> Outcome<()> {
        self.entries += 1;
        if self.entries > MAX_ENTRIES {
            return Err(format!("the file would have over {MAX_ENTRIES} fields"));
        }
        let name = place.name_of(node, index);
        let Some(separator) = place.separator.filter(|_| node.is_item()) else {
            return self.framed(node, &name, place);
        };
        if node.optional && !node.prefix.is_empty() {
            return Err("Kaitai cannot look for a prefix among a list's items".into());
        }
        if !matches!(node.extent, Extent::Natural) && node.width().is_none() {
            return Err("it may hold its list's separator".into());
        }
        self.nested(
            &format!("{name}_item"),
            until(separator, false),
            place,
            |exporter, inner| exporter.framed(node, &name, inner),
        )?;
        Ok(())
    }

    /// One occurrence with its prefix, its size or end mark, and its suffix.
    pub(super) fn framed(&mut self, node: &'f Node, name: &str, place: &Place) -> Outcome<()> {
        let mut place = place.clone();
        if node.optional {
            let left = format!("_io.size - _io.pos > {}", place.after.bits.div_ceil(8));
            place = self.guarded(&place, &format!("has_{name}"), &left);
        }
        if node.prefix.len() > 1 || node.suffix.len() > 1 {
            self.note("Only the first spelling of a prefix or suffix is read.");
        }
        if let Some(prefix) = node.prefix.first() {
            if node.optional && place.after != Size::ZERO {
                return Err("Kaitai cannot look for a prefix that may be absent".into());
            }
            self.literal("prefix", prefix.as_bytes(), &place)?;
        }
        let room = place.before(node.suffix_size);
        let mut trailer = Vec::new();
        let bounds = match &node.extent {
            Extent::Natural => None,
            Extent::Rest => Some(rest(room.after)),
            Extent::Size(size) => {
                let size = self.formula(size, &place)?.whole()?;
                let size = if node.packing.hex {
                    format!("2 * {size}")
                } else {
                    size
                };
                Some(vec![(
                    "size",
                    if size.parse::<u32>().is_ok() {
                        size
                    } else {
                        quoted(&size)
                    },
                )])
            }
            Extent::Until { mark, last } => {
                // A terminator is one byte. Spaces around it are taken off by other means.
                let spaces = if mark.len() > 1 {
                    mark.len() - mark.trim_start_matches(' ').len()
                } else {
                    0
                };
                let Some((byte, after)) = mark.as_bytes()[spaces..].split_first() else {
                    return Err("its end mark is several spaces".into());
                };
                if mark.len() > 1 || *last {
                    self.note(&format!(
                        "{} ends at the first {:?}.",
                        node.title(),
                        char::from(*byte)
                    ));
                }
                trailer.extend(after);
                Some(
                    [
                        until(*byte, true),
                        Vec::from_iter((spaces > 0).then(|| (SPARE_BYTES, spaces.to_string()))),
                    ]
                    .concat(),
                )
            }
        };
        let is_open_ended = match &node.body {
            Body::Scalar(scalar) => {
                !matches!(scalar.wire, Wire::Integer { .. } | Wire::Float { .. })
            }
            Body::Padding { bits, .. } => bits.is_none(),
            _ => false,
        };
        match bounds {
            Some(bounds) if is_open_ended => self.content(node, name, bounds, &room)?,
            Some(bounds) if bounds.iter().any(|(key, _)| *key == SPARE_BYTES) => {
                return Err("its end mark begins with a space".into());
            }
            Some(bounds) => {
                let id = if name.is_empty() { "body" } else { name };
                self.nested(id, bounds, &room, |exporter, inner| {
                    exporter.content(node, name, Keys::new(), inner)
                })?;
            }
            None if is_open_ended => self.content(node, name, natural_end(node, &room)?, &room)?,
            None => self.content(node, name, Keys::new(), &room)?,
        }
        trailer.extend(
            node.suffix
                .first()
                .into_iter()
                .flat_map(|suffix| suffix.bytes()),
        );
        match trailer.is_empty() {
            true => Ok(()),
            false => self.literal("suffix", &trailer, &place),
        }
    }

    fn content(
        &mut self,
        node: &'f Node,
        name: &str,
        mut bounds: Keys,
        place: &Place,
    ) -> Outcome<()> {
        match &node.body {
            Body::Constant { bytes, sync: true } if node.packing.hex => {
                self.literal("sync", &node.packing.spell(bytes), place)
            }
            Body::Constant { bytes, .. } => self.literal(
                if name.is_empty() { "constant" } else { name },
                bytes,
                place,
            ),
            Body::Padding {
                bits: Some(bits), ..
            } => {
                self.skip(*bits as usize * node.packing.stride(), node, place);
                Ok(())
            }
            Body::Padding { bits: None, .. } => {
                self.require_alignment(place)?;
                bounds.retain(|(key, _)| *key != SPARE_BYTES);
                self.record().field("unused", bounds, place.guard.as_ref());
                Ok(())
            }
            Body::Scalar(scalar) => {
                self.scalar(node, scalar, name, bounds, place)?;
                if let Wire::Integer { bits, .. } = scalar.wire {
                    self.advance(bits as usize * node.packing.stride());
                }
                Ok(())
            }
            Body::Computed(formula, meaning) => {
                let mut value = self.formula(formula, place)?;
                value.text = self.record().value(name, &value.text, place.guard.as_ref());
                self.declare(node, meaning, name, value.clone(), Some(value), place);
                Ok(())
            }
            Body::Group(group) => self.group(node, group, name, place),
            Body::Switch(switch) => self.switch(switch, place),
        }
    }

    fn literal(&mut self, id: &str, bytes: &[u8], place: &Place) -> Outcome<()> {
        self.require_alignment(place)?;
        self.record()
            .field(id, contents(bytes), place.guard.as_ref());
        Ok(())
    }

    pub(super) fn skip(&mut self, bits: usize, node: &Node, place: &Place) {
        let order = if node.packing.bit_order == BitOrder::LsbFirst {
            "le"
        } else {
            "be"
        };
        let bytes = if self.is_aligned(place) { bits / 8 } else { 0 };
        if bytes > 0 {
            self.record().field(
                "unused",
                vec![("size", bytes.to_string())],
                place.guard.as_ref(),
            );
        }
        let loose = bits - 8 * bytes;
        for done in (0..loose).step_by(MAX_SKIPPED_BITS) {
            let kind = format!("b{}{order}", (loose - done).min(MAX_SKIPPED_BITS));
            self.record()
                .field("unused", vec![("type", kind)], place.guard.as_ref());
        }
        self.advance(bits);
    }

    fn advance(&mut self, bits: usize) {
        let odd_bits = &mut self.record().odd_bits;
        *odd_bits = odd_bits.map(|odd_bits| (odd_bits + bits) % 8);
    }
}

/// Where text, bytes or padding with no size ends.
fn natural_end(node: &Node, room: &Place) -> Outcome<Keys> {
    let is_numeral =
        matches!(&node.body, Body::Scalar(scalar) if matches!(scalar.wire, Wire::Numeral(_)));
    match node.suffix.first().and_then(|suffix| suffix.bytes().next()) {
        _ if room.after.fixed || !is_numeral => Ok(rest(room.after)),
        Some(byte) => Ok([until(byte, true), vec![("consume", "false".into())]].concat()),
        None => Err("only its last digit tells where it ends".into()),
    }
}
