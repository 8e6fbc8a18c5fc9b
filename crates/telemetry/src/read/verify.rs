//! Lengths and checksums, checked once the whole packet is read.

use super::{Fault, Reader};
use crate::checksum::{Checksum, Method};
use crate::layout::{Body, Node, Role};
use crate::wire::Wire;
use crate::{ByteOrder, Field};

/// The checksum of `covered`; in hex, of the bytes that its digits stand for.
pub(crate) fn checksum_of(method: Method, covered: &[u8], node: &Node) -> Result<u128, String> {
    let not_hex = || {
        format!(
            "{} covers text that is not hex; set its `over` to the hex part",
            node.title()
        )
    };
    let bytes = node.packing.unspell(covered).ok_or_else(not_hex)?;
    Ok(method.of(&bytes))
}

impl Reader<'_, '_> {
    pub(super) fn verify(&mut self, length: usize) -> Result<(), Fault> {
        let outer = self.out.env.scope.clone();
        for (node, index, scope) in std::mem::take(&mut self.to_verify) {
            self.out.env.scope = scope;
            let (Body::Scalar(scalar), Some(field)) = (&node.body, self.out.env.fields.get(index))
            else {
                continue;
            };
            let (Role::Length(span) | Role::Checksum(_, span)) = &scalar.role else {
                continue;
            };
            let covered = self
                .out
                .env
                .resolve(span, node, &field.bits, length)
                .and_then(|bytes| self.data.get(bytes));
            let covered = covered
                .ok_or_else(|| format!("{} refers to bytes that are not there", node.title()))?;
            if let Role::Checksum(checksum, _) = &scalar.role {
                let (note, is_swapped) =
                    self.match_checksum(node, &scalar.wire, checksum, field, covered)?;
                if is_swapped && node.packing.byte_order.is_none() {
                    self.warn_of_byte_order();
                }
                self.out
                    .notes
                    .extend(note.filter(|note| !self.out.notes.contains(note)));
                continue;
            }
            let got = covered.len() / node.packing.stride();
            if field.number != Some(got as f64) {
                return Err(format!(
                    "wrong length: {} says {}, got {got}",
                    node.title(),
                    field.value
                )
                .into());
            }
        }
        self.out.env.scope = outer;
        Ok(())
    }

    /// Where the byte order is only assumed, a swapped checksum is the one sign that it is wrong.
    fn warn_of_byte_order(&mut self) {
        let (used, other) = match self.byte_order {
            ByteOrder::Little => ("little", "big"),
            ByteOrder::Big => ("big", "little"),
        };
        self.warn(&format!(
            "The checksum is {other}-endian, but the values were read as {used}-endian and may be wrong; switch the byte order"
        ));
    }

    /// Finds the variant that matches. Gives its name if there was a choice, and whether its bytes
    /// were swapped.
    fn match_checksum(
        &self,
        node: &Node,
        wire: &Wire,
        checksum: &Checksum,
        field: &Field,
        covered: &[u8],
    ) -> Result<(Option<String>, bool), Fault> {
        let bits = match wire {
            Wire::Integer { bits, .. } => *bits,
            _ => checksum.methods[0].1.bits(),
        };
        let sent = field.raw.as_integer().map(|sent| sent as u128);
        let swapped = sent
            .filter(|_| checksum.either_order)
            .map(|sent| sent.swap_bytes() >> (128 - bits));
        let little = self.packing(node).byte_order == Some(ByteOrder::Little);
        let mut expected = None;
        for (name, method) in &checksum.methods {
            let sum = checksum_of(*method, covered, node)?;
            expected.get_or_insert(sum);
            let low_first = match Some(sum) {
                sum if sum == sent => little,
                sum if sum == swapped => !little,
                _ => continue,
            };
            let order = if low_first { "low" } else { "high" };
            let note = match checksum.either_order {
                true => Some(format!(
                    "The checksum matched as {name}, {order} byte first"
                )),
                false => {
                    (checksum.methods.len() > 1).then(|| format!("The checksum matched as {name}"))
                }
            };
            return Ok((note, Some(sum) != sent));
        }
        let spell = |sum: u128| format!("0x{sum:0width$X}", width = bits.div_ceil(4) as usize);
        let (expected, got) = (
            spell(expected.unwrap_or(0)),
            sent.map_or_else(|| field.raw.to_string(), spell),
        );
        Err(format!(
            "bad checksum: expected {expected} ({}), got {got}",
            checksum.methods[0].0
        )
        .into())
    }
}
