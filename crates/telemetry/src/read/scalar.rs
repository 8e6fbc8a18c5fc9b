//! One value: its bits or its text.

use super::{Fault, Reader, Window};
use crate::bits::Packing;
use crate::expr::Scope;
use crate::layout::{Node, Role, Scalar};
use crate::numeral::Numeral;
use crate::wire::Wire;
use crate::wording::quote;
use crate::{Field, Value};
use std::ops::Range;
use std::sync::Arc;

impl<'f> Reader<'f, '_> {
    pub(super) fn scalar(
        &mut self,
        node: &'f Node,
        name: Arc<str>,
        scalar: &Scalar,
        window: Window,
        tight: bool,
    ) -> Result<Field, Fault> {
        let start = self.position;
        let mut place = None;
        let (raw, problem) = match &scalar.wire {
            Wire::Integer { bits, coding } => {
                let pattern = self.pattern(node, *bits, window, &mut place)?;
                match coding.decode(pattern, *bits) {
                    Some(integer) => (integer.into(), None),
                    None => (
                        format!("{pattern:X}").into(),
                        Some(format!("{pattern:X} is not a BCD number")),
                    ),
                }
            }
            Wire::Float { bits: 32 } => (
                f32::from_bits(self.pattern(node, 32, window, &mut place)? as u32).into(),
                None,
            ),
            Wire::Float { .. } => (
                f64::from_bits(self.pattern(node, 64, window, &mut place)? as u64).into(),
                None,
            ),
            Wire::Numeral(numeral) => self.numeral(node, numeral, window, tight)?,
            Wire::Bytes { .. } => (self.remainder(node, window)?.into(), None),
            Wire::Text { .. } | Wire::Time { .. } => (self.text(node, &scalar.wire, window)?, None),
        };
        let mut field = match problem {
            None => scalar.field(node, name, raw, &mut self.out.env),
            Some(_) => Field::new(name, node.info.clone(), raw),
        };
        field.warning = field.warning.or(problem.clone());
        field.place(place.unwrap_or(start..self.position));
        field.bit_order = node.packing.bit_order;
        self.out.has_malformed_field |= problem.is_some();
        match scalar.role {
            Role::Constant(wanted) if field.number != Some(wanted as f64) => {
                return Err(
                    format!("expected {wanted} at byte {}, got {}", start / 8, field.raw).into(),
                );
            }
            Role::Length(_) | Role::Checksum(..) => {
                self.to_verify
                    .push((node, self.out.env.fields.len(), self.out.env.scope.clone()));
            }
            _ => {}
        }
        Ok(field)
    }

    pub(super) fn packing(&self, node: &Node) -> Packing {
        node.packing.or(self.byte_order)
    }

    /// Reads `bits` bits, and leaves in `place` the payload bits that they came from.
    fn pattern(
        &mut self,
        node: &Node,
        bits: u32,
        window: Window,
        place: &mut Option<Range<usize>>,
    ) -> Result<u128, Fault> {
        let (packing, start) = (self.packing(node), self.position);
        let length = bits as usize * packing.stride();
        self.need(length, window)?;
        let base = self.hex_run.extend(start..start + length);
        self.position += length;
        *place = Some(packing.shown(start, bits, base));
        packing.read(self.data, start, bits, base).map_err(|index| {
            let found = quote(self.data.get(index..=index).unwrap_or_default());
            format!(
                "expected a hex digit of {} at byte {index}, got {found}",
                node.title()
            )
            .into()
        })
    }

    pub(super) fn align(&self, node: &Node) -> Result<(), Fault> {
        match self.position % 8 {
            0 => Ok(()),
            bit => Err(format!(
                "{} would begin {bit} bits into a byte; the definition needs padding before it",
                node.title()
            )
            .into()),
        }
    }

    pub(super) fn bytes(
        &mut self,
        node: &Node,
        length: usize,
        window: Window,
    ) -> Result<Vec<u8>, Fault> {
        self.need(length * node.unit_bits(), window)?;
        self.out.env.spend(length);
        if node.packing.hex {
            return (0..length)
                .map(|_| Ok(self.pattern(node, 8, window, &mut None)? as u8))
                .collect();
        }
        let bytes = self.rest(self.position + length * 8);
        self.position += length * 8;
        Ok(bytes.to_vec())
    }

    fn remainder(&mut self, node: &Node, window: Window) -> Result<Vec<u8>, Fault> {
        self.align(node)?;
        self.bytes(
            node,
            window.limit().saturating_sub(self.position) / node.unit_bits(),
            window,
        )
    }

    fn text(&mut self, node: &Node, wire: &Wire, window: Window) -> Result<Value, Fault> {
        let start = self.position / 8;
        let bytes = self.remainder(node, window)?;
        if let Some((spaced, _)) = self
            .morse
            .filter(|_| !node.packing.hex && matches!(wire, Wire::Text { .. }))
        {
            return Ok(
                String::from_utf8_lossy(&spaced[self.original(start..self.position / 8)])
                    .to_ascii_uppercase()
                    .into(),
            );
        }
        let text = String::from_utf8_lossy(&bytes);
        Ok(match wire {
            // A C string ends at its first zero; what follows is whatever the buffer held.
            Wire::Text { pad: 0, .. } => text
                .split('\0')
                .next()
                .unwrap_or_default()
                .trim_end()
                .into(),
            Wire::Text { pad, .. } if node.width().is_some() => {
                text.trim_end_matches([char::from(*pad), '\0']).into()
            }
            Wire::Text { .. } => text.into_owned().into(),
            _ => text.trim_matches([' ', '\0']).into(),
        })
    }

    /// Text that fills a number's place but is none is kept, so that one bad figure loses no others.
    fn numeral(
        &mut self,
        node: &Node,
        numeral: &Numeral,
        window: Window,
        tight: bool,
    ) -> Result<(Value, Option<String>), Fault> {
        self.align(node)?;
        self.skip_spaces(!tight, window.end);
        let rest = self.rest(window.limit());
        let text = if tight {
            rest
        } else {
            &rest[..numeral.scan(rest)]
        };
        let expected = || match &numeral.digits {
            Some(digits) if numeral.lettered => {
                format!("one of the letters {}", String::from_utf8_lossy(digits))
            }
            _ if numeral.whole => "a whole number".into(),
            _ => "a number".into(),
        };
        let parsed = numeral.parse(text);
        if parsed.is_none() && !tight {
            let found = if rest.is_empty() {
                "the end".into()
            } else {
                quote(rest)
            };
            return Err(format!(
                "expected {} for {} at byte {}, got {found}",
                expected(),
                node.title(),
                self.position / 8
            )
            .into());
        }
        self.position += text.len() * 8;
        Ok(match parsed {
            Some(number) => (number, None),
            None => (
                String::from_utf8_lossy(text).trim().into(),
                Some(format!("{} is not {}", quote(text), expected())),
            ),
        })
    }
}
