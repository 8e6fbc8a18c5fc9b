//! One value: how it is read, and the steps from there to its meaning.

use super::formula::{Type, Typed, float};
use super::record::{Keys, Output, Record, identifier, quoted};
use super::{Exporter, Outcome, Place, Symbol};
use crate::bits::Packing;
use crate::layout::{Node, Role, Scalar};
use crate::meaning::Meaning;
use crate::numeral::Numeral;
use crate::outline::remarks;
use crate::wire::{Coding, Wire};
use crate::{BitOrder, ByteOrder};

/// A field's keys, and an expression for its raw value in which `@` stands for the field.
struct Reading {
    keys: Keys,
    raw: Typed,
}

impl Reading {
    fn new(keys: Keys, kind: Type, raw: &str) -> Self {
        Self {
            keys,
            raw: Typed::new(kind, raw),
        }
    }

    /// Puts `step`, in which `@` stands for the value so far, after the others.
    fn then(&mut self, step: &str) {
        let so_far = &self.raw.text;
        let so_far = if so_far.contains(' ') {
            format!("({so_far})")
        } else {
            so_far.clone()
        };
        self.raw = Typed::new(Type::Integer, step.replace('@', &so_far));
    }
}

pub(super) fn text_keys(mut bounds: Keys) -> Keys {
    bounds.splice(0..0, [("type", "str".into()), ("encoding", "UTF-8".into())]);
    bounds
}

/// The sum of the `count` digits of `@` in `base`, each times its weight.
fn digits(count: u32, base: u128, weight: impl Fn(u32) -> u128) -> String {
    let digit = |place| format!("(@ / {}) % {base} * {}", base.pow(place), weight(place));
    (0..count).map(digit).collect::<Vec<_>>().join(" + ")
}

fn integer(bits: u32, coding: Coding, packing: Packing, is_aligned: bool) -> Outcome<Reading> {
    let is_little = packing.byte_order == Some(ByteOrder::Little);
    let is_low_first = packing.bit_order == BitOrder::LsbFirst;
    let is_bytes = bits.is_multiple_of(8);
    let order = |is_little| if is_little { "le" } else { "be" };
    let (mut reading, is_swapped) = if packing.hex {
        let is_plain = packing.hex_digits == Packing::BINARY.hex_digits;
        if !(is_plain && is_aligned && (is_bytes || bits.is_multiple_of(4) && !is_low_first)) {
            return Err("Kaitai reads only whole hex digits, spelt 0 to F".into());
        }
        let keys = text_keys(vec![("size", (bits / 4).to_string())]);
        (
            Reading::new(keys, Type::Integer, "@.to_i(16)"),
            is_little && is_bytes,
        )
    } else if is_aligned && matches!(bits, 8 | 16 | 32 | 64) {
        let sign = if coding == Coding::Signed { 's' } else { 'u' };
        let kind = format!(
            "{sign}{}{}",
            bits / 8,
            if bits == 8 { "" } else { order(is_little) }
        );
        let reading = Reading::new(vec![("type", kind)], Type::Integer, "@");
        if coding != Coding::Bcd {
            return Ok(reading);
        }
        (reading, false)
    } else {
        let is_low_first = if is_aligned && is_bytes {
            is_little
        } else {
            is_low_first
        };
        let keys = vec![("type", format!("b{bits}{}", order(is_low_first)))];
        let kind = if bits == 1 { Type::Bool } else { Type::Integer };
        (
            Reading::new(keys, kind, "@"),
            is_bytes && is_little != is_low_first,
        )
    };
    if is_swapped && bits > 8 {
        reading.then(&digits(bits / 8, 256, |place| {
            256u128.pow(bits / 8 - 1 - place)
        }));
    }
    match coding {
        Coding::Unsigned => {}
        Coding::Signed if bits == 1 => reading.then("0 - @.to_i"),
        Coding::Signed => reading.then(&format!(
            "@ >= {} ? @ - {} : @",
            1u128 << (bits - 1),
            1u128 << bits
        )),
        Coding::Bcd => reading.then(&digits(bits / 4, 16, |place| 10u128.pow(place))),
    }
    Ok(reading)
}

/// Reads a decimal number from text, for which Kaitai has no method.
fn decimal_type() -> Record {
    let mut record = Record::new();
    let until_point = vec![("terminator", "0x2e".into()), ("eos-error", "false".into())];
    record.field("whole", text_keys(until_point), None);
    let rest = vec![("size-eos", "true".into()), ("pad-right", "0x20".into())];
    record.field("fraction", text_keys(rest), None);
    let powers: Vec<_> = (0..20).map(|power| format!("1.0e{power}")).collect();
    let part = format!(
        "fraction.length == 0 ? 0.0 : fraction.to_i / [{}][fraction.length]",
        powers.join(", ")
    );
    record.value("part", &part, None);
    record.value("is_negative", "(whole + \"1\").to_i < 0", None);
    record.value("units", "(whole + \"0\").to_i / 10", None);
    record.value("value", "is_negative ? units - part : units + part", None);
    record
}

/// Reads a 32-bit float from hex digits, by the rules of IEEE 754 for finite numbers.
fn hex_float_type(packing: Packing) -> Outcome<Record> {
    let (mut record, Reading { keys, raw }) =
        (Record::new(), integer(32, Coding::Unsigned, packing, true)?);
    record.field("digits", keys, None);
    record.value("bits", &raw.text.replace('@', "digits"), None);
    record.value("exponent", "(bits / 0x800000) % 256", None);
    record.value(
        "significand",
        "bits % 0x800000 + (exponent == 0 ? bits % 0x800000 : 0x800000)",
        None,
    );
    let powers = |power: fn(i32) -> i32| {
        Vec::from_iter((0..16).map(|digit| float(2f64.powi(power(digit))))).join(", ")
    };
    let (high, low) = (powers(|digit| 16 * digit - 150), powers(|digit| digit));
    record.value(
        "weight",
        &format!("[{high}][exponent / 16] * [{low}][exponent % 16]"),
        None,
    );
    record.value(
        "value",
        "(bits / 0x800000 > 255 ? -1 : 1) * significand * weight",
        None,
    );
    Ok(record)
}

impl<'f> Exporter<'f> {
    /// Adds a type that several fields use, unless it is there.
    fn share(&mut self, name: &str, record: Record) -> (&'static str, String) {
        if self.types.iter().all(|(other, _)| other != name) {
            self.types.push((name.into(), record));
        }
        ("type", name.into())
    }

    fn numeral(&mut self, numeral: &Numeral, mut bounds: Keys) -> Outcome<Reading> {
        if numeral.lettered {
            return Err("Kaitai reads no digits of a format's own".into());
        }
        if numeral.whole {
            let radix = numeral
                .digits
                .as_ref()
                .map(|digits| format!("({})", digits.len()));
            return Ok(Reading::new(
                text_keys(bounds),
                Type::Integer,
                &format!("@.to_i{}", radix.unwrap_or_default()),
            ));
        }
        self.note("A number in text is read only as plain digits, with no exponent.");
        bounds.insert(0, self.share("decimal_text", decimal_type()));
        Ok(Reading::new(bounds, Type::Float, "@.value"))
    }

    /// `bounds` says where it ends, unless its type does.
    fn reading(
        &mut self,
        node: &Node,
        wire: &Wire,
        bounds: Keys,
        place: &Place,
    ) -> Outcome<Reading> {
        let (packing, is_aligned) = (node.packing.or(self.byte_order), self.is_aligned(place));
        match wire {
            Wire::Integer { bits, coding } => integer(*bits, *coding, packing, is_aligned),
            Wire::Float { bits: 32 } if packing.hex && is_aligned => {
                let is_little = packing.byte_order == Some(ByteOrder::Little);
                let name = if is_little {
                    "hex_float_le"
                } else {
                    "hex_float_be"
                };
                Ok(Reading::new(
                    vec![self.share(name, hex_float_type(packing)?)],
                    Type::Float,
                    "@.value",
                ))
            }
            _ if packing.hex => {
                Err("Kaitai reads only integers and 32-bit floats from hex digits".into())
            }
            _ if !is_aligned => Err("it may begin inside a byte".into()),
            Wire::Float { bits } => {
                let order = if packing.byte_order == Some(ByteOrder::Little) {
                    "le"
                } else {
                    "be"
                };
                Ok(Reading::new(
                    vec![("type", format!("f{}{order}", bits / 8))],
                    Type::Float,
                    "@",
                ))
            }
            Wire::Numeral(numeral) => self.numeral(numeral, bounds),
            Wire::Bytes { .. } => Ok(Reading::new(bounds, Type::Bytes, "@")),
            Wire::Text { .. } | Wire::Time { .. } => {
                let mut keys = text_keys(bounds);
                let is_sized = keys.iter().all(|(key, _)| *key != "terminator");
                match wire {
                    Wire::Text { pad: 0, .. } if is_sized => keys.push(("terminator", "0".into())),
                    Wire::Text { pad, .. } if node.width().is_some() => {
                        keys.push(("pad-right", pad.to_string()))
                    }
                    _ => {}
                }
                Ok(Reading::new(keys, Type::Text, "@"))
            }
        }
    }

    pub(super) fn scalar(
        &mut self,
        node: &'f Node,
        scalar: &'f Scalar,
        name: &str,
        bounds: Keys,
        place: &Place,
    ) -> Outcome<()> {
        let Reading { mut keys, mut raw } = self.reading(node, &scalar.wire, bounds, place)?;
        let (meaning, guard) = (&scalar.meaning, place.guard.as_ref());
        let spare = keys
            .iter()
            .position(|(key, _)| *key == SPARE_BYTES)
            .map(|at| keys.remove(at).1);
        if let Some(spare) = spare.filter(|_| raw.kind == Type::Text) {
            raw.text = format!("@.substring(0, @.length - {spare})");
        }
        if raw.kind == Type::Bool && !meaning.boolean {
            raw = Typed::new(Type::Integer, "@.to_i");
        }
        match scalar.role {
            Role::Constant(wanted)
                if raw.text == "@"
                    && raw.kind == Type::Integer
                    && meaning.calibration.is_none() =>
            {
                keys.push(("valid", wanted.to_string()));
            }
            Role::Checksum(..) | Role::Length(_) => {
                self.note("Checksums and lengths are read, and not checked.")
            }
            _ => {}
        }
        let id = if name.is_empty() { "constant" } else { name };
        let is_final = meaning.calibration.is_none() && scalar.missing.is_empty();
        let raw_id = if is_final {
            id.into()
        } else {
            format!("{id}_raw")
        };
        raw.text = match raw.text.as_str() {
            "@" => self.record().field(&raw_id, keys, guard),
            steps => {
                let sent = self.record().field(&format!("{id}_sent"), keys, guard);
                self.record()
                    .value(&raw_id, &steps.replace('@', &sent), guard)
            }
        };
        if name.is_empty() {
            return Ok(());
        }
        let mut place = place.clone();
        if !scalar.missing.is_empty() {
            let number = raw.clone().number()?.text;
            let tests: Vec<_> = scalar
                .missing
                .iter()
                .map(|missing| format!("{number} != {missing}"))
                .collect();
            place = self.guarded(&place, &format!("has_{id}"), &tests.join(" and "));
        }
        let value = match &meaning.calibration {
            Some(calibration) => {
                self.calibrated(calibration, &raw, scalar.wire.limits(node.width()), &place)
            }
            None => Ok(raw.clone()),
        };
        let value = value.map(|mut value| {
            if !is_final {
                value.text = self.record().value(id, &value.text, place.guard.as_ref());
            }
            value
        });
        if let Err(reason) = &value {
            self.note(&format!(
                "`{name}` stays raw, as `{}_raw`: {reason}.",
                identifier(name)
            ));
        }
        self.declare(node, meaning, name, raw, value.ok(), &place);
        Ok(())
    }

    /// Makes a value known to formulas and to SatNOGS.
    pub(super) fn declare(
        &mut self,
        node: &Node,
        meaning: &'f Meaning,
        name: &str,
        raw: Typed,
        value: Option<Typed>,
        place: &Place,
    ) {
        let (info, shown) = (&node.info, value.as_ref().unwrap_or(&raw));
        let unit =
            Some(format!("[{}]", info.unit)).filter(|_| !info.unit.is_empty() && value.is_some());
        let doc = [unit.unwrap_or_default(), remarks(node, meaning)].join(" ");
        self.record().document(&shown.text, doc.trim());
        if !(meaning.labels.is_empty() && info.flags.is_empty() && meaning.epoch.is_none()) {
            self.note("States, named bits and times are given as they are sent. Their meanings are in the `doc` lines.");
        }
        if !info.limits.is_empty() || meaning.range.is_some() || meaning.raw_range.is_some() {
            self.note("Ranges and alarm limits are not checked.");
        }
        let suffix = if value.is_none() { "_raw" } else { "" };
        self.record().outputs.push(Output {
            name: place.output_name(name) + suffix,
            path: shown.text.clone(),
            guards: place.guard.iter().cloned().collect(),
            kind: Some(shown.kind),
        });
        self.symbols.push(Symbol {
            name: name.into(),
            depth: self.records.len() - 1,
            branch: place.branch.clone(),
            raw,
            value,
            meaning,
        });
    }
}

/// Not a key of Kaitai's: how many bytes of an end mark come before the terminator, and so stay in the text.
pub(super) const SPARE_BYTES: &str = "spare";

pub(super) fn contents(bytes: &[u8]) -> Keys {
    let is_plain = bytes.iter().all(|byte| (b' '..=b'~').contains(byte))
        && bytes.iter().any(|byte| !byte.is_ascii_hexdigit());
    let list = match std::str::from_utf8(bytes) {
        Ok(text) if is_plain => quoted(text),
        _ => format!(
            "[{}]",
            bytes
                .iter()
                .map(|byte| format!("{byte:#04x}"))
                .collect::<Vec<_>>()
                .join(", ")
        ),
    };
    vec![("contents", list)]
}
