//! An entry's type, and the keys that go with it.

use super::entry::{Draft, Parser};
use super::names::Need;
use super::role::{checksum, whole_within};
use super::table::{Item, Result, Table, mistake};
use crate::ByteOrder;
use crate::checksum::Checksum;
use crate::layout::{Body, MAX_PAYLOAD_BYTES, Role, Scalar};
use crate::numeral::Numeral;
use crate::times::TimeFormat;
use crate::wire::{Coding, Wire};
use crate::wording::{nearest, quote};

const WORD_TYPES: &[&str] = &[
    "f32", "f64", "bool", "flag", "number", "integer", "text", "bytes", "time", "padding",
];
const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Other languages' names for types, and what to write for them.
const FOREIGN_TYPES: &[(&str, &str)] = &[
    ("float", "f32"),
    ("double", "f64"),
    ("string", "text"),
    ("str", "text"),
    ("char", "text"),
    ("ascii", "text"),
    ("byte", "u8"),
    ("boolean", "bool"),
    ("bit", "flag"),
    ("decimal", "number"),
    ("skip", "padding"),
    ("reserved", "padding"),
    ("short", "i16"),
    ("long", "i32"),
];

fn integer_type(name: &str) -> Option<Wire> {
    let codings = [
        ("u", Coding::Unsigned),
        ("i", Coding::Signed),
        ("bcd", Coding::Bcd),
    ];
    codings.into_iter().find_map(|(prefix, coding)| {
        let bits: u32 = name.strip_prefix(prefix)?.parse().ok()?;
        ((1..=64).contains(&bits) && (coding != Coding::Bcd || bits.is_multiple_of(4)))
            .then_some(Wire::Integer { bits, coding })
    })
}

pub(super) fn is_built_in(name: &str) -> bool {
    WORD_TYPES.contains(&name) || integer_type(name).is_some()
}

impl<'a> Parser<'a> {
    pub fn body(&mut self, draft: &mut Draft<'a>) -> Result<Body> {
        if draft
            .table
            .peek("fields")
            .or(draft.table.peek("field"))
            .is_some()
        {
            return self.nested_group(draft);
        }
        if let Some(item) = draft.table.take("switch") {
            return self.switch(item, draft);
        }
        let checksum = checksum(&mut draft.table)?;
        let Some(item) = draft.table.take("type") else {
            return match checksum {
                Some(checksum) => {
                    let bits = checksum.methods[0].1.bits().next_multiple_of(8);
                    self.scalar(
                        Wire::Integer {
                            bits,
                            coding: Coding::Unsigned,
                        },
                        Some(checksum),
                        false,
                        draft,
                    )
                }
                None => self.untyped(draft),
            };
        };
        let name = item.text()?;
        if name == "padding" {
            self.has_binary |= !draft.context.packing.hex && draft.table.peek("fill").is_none();
            let fill = draft.table.get("fill", Item::byte)?.unwrap_or(0);
            let bits = draft
                .table
                .get("bits", |item| item.whole(1, MAX_PAYLOAD_BYTES))?;
            return Ok(Body::Padding {
                fill,
                bits: bits.map(|bits| bits as u32),
            });
        }
        let wire = self.wire(item, &name, draft)?;
        self.scalar(wire, checksum, name == "bool" || name == "flag", draft)
    }

    fn untyped(&mut self, draft: &mut Draft<'a>) -> Result<Body> {
        let Some(item) = draft.table.take_one_of(&["constant", "sync", "formula"])? else {
            return mistake(
                draft.table.at,
                "this field needs a `type`, such as \"u16\" or \"text\"",
            );
        };
        if item.key == "formula" {
            let formula = self
                .names
                .formula(item, &draft.context.scope, Need::Anywhere)?;
            return Ok(Body::Computed(formula, self.meaning(None, false, draft)?));
        }
        let sync = item.key == "sync";
        draft.info.framing = true;
        draft.context.packing.hex &= sync;
        self.has_binary |= sync && !draft.context.packing.hex;
        let bytes = match item.value.is_str() {
            _ if sync => item.hex()?,
            true => item.mark()?.into_bytes(),
            false => return item.refuse("needs a `type` to be a number; text goes in quotes, and bytes in `sync = \"1A CF\"`"),
        };
        self.has_binary |=
            bytes.ends_with(b"\n") || bytes.ends_with(b"\r") || bytes.ends_with(b"\0");
        Ok(Body::Constant { bytes, sync })
    }

    fn wire(&self, item: Item, name: &str, draft: &mut Draft) -> Result<Wire> {
        let table = &mut draft.table;
        let max_size =
            |table: &mut Table| table.get("max_size", |item| item.whole(0, MAX_PAYLOAD_BYTES));
        let wire = match name {
            "f32" => Wire::Float { bits: 32 },
            "f64" => Wire::Float { bits: 64 },
            "bool" => Wire::Integer {
                bits: 8,
                coding: Coding::Unsigned,
            },
            "flag" => Wire::Integer {
                bits: 1,
                coding: Coding::Unsigned,
            },
            "number" | "integer" => Wire::Numeral(numeral(table, name == "integer")?),
            "bytes" => Wire::Bytes {
                max_bytes: max_size(table)?,
            },
            "text" => Wire::Text {
                pad: table.get("pad", Item::byte)?.unwrap_or(b' '),
                ascii: draft.context.ascii,
                max_bytes: max_size(table)?,
            },
            "time" => Wire::Time {
                format: table.get("format", time_format)?,
            },
            _ => {
                return integer_type(name).map_or_else(|| item.refuse(self.unknown_type(name)), Ok);
            }
        };
        // Text stands for itself even among hex digits, unless it asks to be spelt in them.
        draft.context.packing.hex &= match wire {
            Wire::Numeral(_) => false,
            Wire::Text { .. } | Wire::Time { .. } => draft.own_encoding,
            _ => true,
        };
        Ok(wire)
    }

    fn unknown_type(&self, name: &str) -> String {
        let plain = name
            .to_lowercase()
            .replace("_t", "")
            .replace("uint", "u")
            .replace("int", "i")
            .replace("float", "f");
        let plain = plain
            .trim_end_matches("le")
            .trim_end_matches("be")
            .replacen('s', "i", 1);
        let foreign = FOREIGN_TYPES
            .iter()
            .find(|(foreign, _)| foreign.eq_ignore_ascii_case(name));
        let known = WORD_TYPES
            .iter()
            .copied()
            .chain(self.types.iter().map(|item| item.key));
        let near = foreign
            .map(|(_, own)| *own)
            .or(is_built_in(&plain).then_some(&plain))
            .or_else(|| nearest(name, known));
        match near {
            Some(near) => format!("{} is unknown; write \"{near}\"", quote(name)),
            None => format!(
                "{} is unknown; write u1 to u64, i1 to i64, bcd4 to bcd64, {}, or a name from [types]",
                quote(name),
                WORD_TYPES.join(", ")
            ),
        }
    }

    fn scalar(
        &mut self,
        wire: Wire,
        checksum: Option<Checksum>,
        boolean: bool,
        draft: &mut Draft<'a>,
    ) -> Result<Body> {
        if let Wire::Integer { bits, .. } | Wire::Float { bits } = wire {
            check_orders(bits, draft)?;
        }
        let is_binary = matches!(
            wire,
            Wire::Integer { .. }
                | Wire::Float { .. }
                | Wire::Bytes { .. }
                | Wire::Text { pad: 0, .. }
        );
        self.has_binary |= is_binary && !draft.context.packing.hex;
        let role = self.role(&wire, checksum, draft)?;
        draft.info.framing = !matches!(role, Role::Value);
        draft.info.in_hex = matches!(role, Role::Checksum(..));
        let meaning = self.meaning(Some(&wire), boolean, draft)?;
        let examples = draft.table.list("example", |item| {
            self.examples.push((
                format!("{}{}", draft.context.scope, draft.info.name),
                item.at,
            ));
            item.scalar()
        })?;
        let missing = match (&wire, &role) {
            (Wire::Integer { .. }, Role::Value) => draft
                .table
                .list("missing", |item| whole_within(item, &wire))?,
            _ => Vec::new(),
        };
        Ok(Body::Scalar(Box::new(Scalar {
            wire,
            meaning,
            role,
            examples,
            missing,
        })))
    }
}

/// A wrong guess at either order would give wrong values with no sign of it.
fn check_orders(bits: u32, draft: &Draft) -> Result<()> {
    let context = &draft.context;
    let needs_byte_order = bits > 8 && (bits.is_multiple_of(8) || !context.has_bit_order);
    if needs_byte_order && !context.has_byte_order {
        return mistake(
            draft.table.at,
            format!(
                "this field has {bits} bits, so say which byte comes first: put `byte_order = \"big\"` or \"little\" at the top"
            ),
        );
    }
    if !bits.is_multiple_of(8)
        && !context.has_bit_order
        && context.packing.byte_order == Some(ByteOrder::Little)
    {
        return mistake(
            draft.table.at,
            "this field is not whole bytes, so say which end of a byte comes first: put \
            `bit_order = \"msb\"` (bit 7 first) or \"lsb\" (bit 0 first, as C packs them on a little-endian processor) at the top",
        );
    }
    Ok(())
}

fn numeral(table: &mut Table, whole: bool) -> Result<Numeral> {
    let base = if whole {
        table.take_one_of(&["radix", "digits"])?
    } else {
        None
    };
    let digits = match base {
        None => None,
        Some(item) if item.key == "radix" => Some(DIGITS[..item.whole(2, DIGITS.len())?].to_vec())
            .filter(|digits| digits.len() != 10),
        Some(item) => Some(alphabet(item)?),
    };
    Ok(Numeral {
        lettered: base.is_some_and(|item| item.key == "digits"),
        decimals: if whole {
            Some(0)
        } else {
            table
                .peek("decimals")
                .map(|item| item.whole(0, 15))
                .transpose()?
        },
        pad: table
            .get("pad", Item::byte)?
            .or(digits.as_ref().map(|digits| digits[0]))
            .unwrap_or(b' '),
        digits,
        whole,
    })
}

pub(super) fn alphabet(item: Item) -> Result<Vec<u8>> {
    let digits = item.text()?.into_bytes();
    let is_distinct = (1..digits.len()).all(|index| !digits[..index].contains(&digits[index]));
    match digits.len() >= 2 && digits.is_ascii() && is_distinct {
        true => Ok(digits),
        false => item.refuse("must be different ASCII characters, for 0, 1, 2 and so on"),
    }
}

fn time_format(item: Item) -> Result<TimeFormat> {
    let advice =
        "must be like \"%Y-%m-%d %H:%M:%S\"; the codes are %Y %y %m %b %d %j %H %M %S and %.f";
    TimeFormat::parse(&item.mark()?).map_or_else(|| item.refuse(advice), Ok)
}
