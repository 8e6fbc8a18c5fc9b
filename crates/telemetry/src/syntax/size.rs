//! An entry's size and position.

use super::context::Context;
use super::entry::Parser;
use super::table::{Item, Result, mistake};
use crate::bits::Packing;
use crate::layout::{Body, Extent, MAX_PAYLOAD_BYTES, Node, Repeat, Size};
use crate::read::letters;
use crate::wire::Wire;

impl Parser<'_> {
    /// The room that literal text takes.
    fn literal(&self, text: &[u8]) -> Size {
        Size::exactly(
            8 * if self.morse {
                letters(text).len()
            } else {
                text.len()
            },
        )
    }

    pub fn affix(&self, spellings: &[String]) -> Size {
        spellings
            .iter()
            .map(|text| self.literal(text.as_bytes()))
            .reduce(Size::either)
            .unwrap_or(Size::ZERO)
    }

    pub fn measure(&self, node: &mut Node, at: usize) -> Result<()> {
        let stride = node.packing.stride();
        let content = match &node.body {
            Body::Constant { bytes, sync: true } => Size::exactly(bytes.len() * 8 * stride),
            Body::Constant { bytes, .. } => self.literal(bytes),
            Body::Padding { bits, .. } => {
                bits.map_or(Size::UNKNOWN, |bits| Size::exactly(bits as usize * stride))
            }
            Body::Computed(..) => Size::ZERO,
            Body::Scalar(scalar) => match scalar.wire {
                Wire::Integer { bits, .. } | Wire::Float { bits } => {
                    Size::exactly(bits as usize * stride)
                }
                _ => Size::UNKNOWN,
            },
            Body::Group(group)
                if group.blank.is_some() || group.separator.is_some() || group.codec.is_some() =>
            {
                Size::UNKNOWN
            }
            Body::Group(group) => Size::of(&group.nodes),
            Body::Switch(switch) => switch
                .cases
                .iter()
                .map(|(_, nodes)| Size::of(nodes))
                .reduce(Size::either)
                .unwrap_or(Size::ZERO),
        };
        let inside = match (
            &node.extent,
            node.width().map(|width| width * node.unit_bits()),
        ) {
            (Extent::Natural, _) => content,
            (_, Some(bits))
                if bits < content.bits || content.fixed && bits / 8 != content.bits.div_ceil(8) =>
            {
                let (size, needed) = (
                    bits / node.unit_bits(),
                    content.bits.div_ceil(node.unit_bits()),
                );
                return mistake(
                    at,
                    format!(
                        "its `size` is {size} but its content takes {needed}; write `repeat` for an array, or a `padding` field for spare bytes"
                    ),
                );
            }
            (_, Some(bits)) => Size::exactly(bits),
            (Extent::Until { mark, .. }, _) => {
                Size::at_least(content.bits) + Size::exactly(mark.len() * 8)
            }
            _ => Size::at_least(content.bits),
        };
        node.once = self.affix(&node.prefix) + inside + node.suffix_size;
        node.size = match &node.repeat {
            _ if node.once == Size::ZERO => Size::ZERO,
            _ if node.optional || node.when.is_some() => Size::UNKNOWN,
            None => node.once,
            Some(Repeat::Count(times)) => times
                .as_constant()
                .map_or(Size::UNKNOWN, |times| node.once.times(times as usize)),
            Some(Repeat::Rest) => Size::UNKNOWN,
        };
        match node.size.bits.max(node.once.bits) > MAX_PAYLOAD_BYTES * 8 {
            true => mistake(
                at,
                format!("this takes over {MAX_PAYLOAD_BYTES} bytes, more than any payload has"),
            ),
            false => Ok(()),
        }
    }
}

/// The bits to skip to reach an entry's `at`.
pub(super) fn gap(item: Item, context: &mut Context) -> Result<usize> {
    let unit_bits = 8 * context.packing.stride();
    let target = item.whole(0, MAX_PAYLOAD_BYTES)? * unit_bits;
    match context.offset.replace(target) {
        None => item.refuse("needs every field before it to have a fixed size"),
        Some(offset) if offset > target => item.refuse(format!(
            "must be at least {}, where the fields before it end; list fields in the order sent",
            offset.div_ceil(unit_bits)
        )),
        Some(offset) => Ok(target - offset),
    }
}

pub(super) fn padding(bits: usize, packing: Packing) -> Node {
    Node::plain(
        Body::Padding {
            fill: 0,
            bits: Some((bits / packing.stride()) as u32),
        },
        Size::exactly(bits),
        packing,
    )
}
