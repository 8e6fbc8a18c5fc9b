//! The keys that give a raw value its meaning.

use jiff::Timestamp;

use super::entry::{Draft, Parser};
use super::names::Need;
use super::table::{Item, Result, Table, mistake};
use crate::calibration::{Calibration, RAW_NAMES};
use crate::meaning::{Code, Meaning};
use crate::wire::{Coding, Wire};
use crate::{Limit, RestartSign, Severity, Value, times};

const MAX_POLYNOMIAL_TERMS: usize = 16;
const MAX_LABEL_BYTES: usize = 200;
const TRACKS: [(&str, Option<RestartSign>); 3] = [
    ("restarts", Some(RestartSign::Count)),
    ("uptime", Some(RestartSign::Uptime)),
    ("nothing", None),
];

impl<'a> Parser<'a> {
    /// `wire` is `None` for a computed field.
    pub fn meaning(
        &mut self,
        wire: Option<&Wire>,
        boolean: bool,
        draft: &mut Draft<'a>,
    ) -> Result<Meaning> {
        draft.info.main = draft.table.flag("main")?;
        let mut meaning = Meaning {
            boolean,
            ..Meaning::default()
        };
        let is_text = matches!(wire, Some(Wire::Text { .. }));
        let is_numeric = wire.is_none_or(Wire::is_numeric);
        if is_numeric && !boolean {
            meaning.boolean = draft.table.flag("bool")?;
        }
        if is_numeric && !meaning.boolean {
            self.measurement(wire, &mut meaning, draft)?;
        }
        if is_numeric || is_text {
            meaning.labels = draft
                .table
                .get("enum", |item| labels(item, is_text))?
                .unwrap_or_default();
        }
        let is_measured =
            meaning.calibration.is_some() || meaning.range.is_some() || meaning.epoch.is_some();
        meaning.open = is_measured || !draft.info.unit.is_empty() || !draft.info.limits.is_empty();
        meaning.boolean &= meaning.labels.is_empty();
        draft.info.state = meaning.boolean || meaning.is_closed_enum();
        Ok(meaning)
    }

    fn measurement(
        &mut self,
        wire: Option<&Wire>,
        meaning: &mut Meaning,
        draft: &mut Draft<'a>,
    ) -> Result<()> {
        if let Some(item) = draft.table.take("bits") {
            let width = match wire {
                Some(Wire::Integer {
                    bits,
                    coding: Coding::Unsigned,
                }) => *bits,
                Some(Wire::Numeral(numeral)) if numeral.whole && !numeral.lettered => 53,
                _ => return item.refuse("names the bits of an unsigned integer, such as a \"u8\""),
            };
            draft.info.flags = flags(item, width)?;
            return Ok(());
        }
        if wire.is_some() {
            meaning.calibration = self.calibration(draft)?;
            meaning.raw_range = draft.table.get("raw_range", range)?;
        }
        meaning.range = draft.table.get("range", range)?;
        draft.info.limits = limits(&mut draft.table)?;
        draft.info.tracks = draft.table.get("tracks", |item| item.choice(&TRACKS))?;
        meaning.epoch = draft.table.get("epoch", epoch)?;
        draft.info.unit = draft.table.text("unit")?.unwrap_or_default();
        let implied = match (&meaning.calibration, wire.and_then(Wire::step)) {
            (Some(Calibration::Linear { scale, offset }), Some(step)) => {
                Some(decimals_for(scale * step, *offset))
            }
            _ => None,
        };
        draft.info.decimals = draft
            .table
            .get("decimals", |item| item.whole(0, 15))?
            .or(implied);
        Ok(())
    }

    fn calibration(&mut self, draft: &mut Draft<'a>) -> Result<Option<Calibration>> {
        let table = &mut draft.table;
        let Some(item) = table.take_one_of(&["scale", "polynomial", "table", "formula"])? else {
            return table.get("offset", |item| {
                Ok(Calibration::Linear {
                    scale: 1.0,
                    offset: item.number()?,
                })
            });
        };
        if let Some(offset) = table.peek("offset").filter(|_| item.key != "scale") {
            return offset.refuse(format!(
                "does not go with `{}`; add it there (a field's place in the payload is `at`)",
                item.key
            ));
        }
        Ok(Some(match item.key {
            "scale" if item.number()? == 0.0 => return item.refuse("must not be 0"),
            "scale" => Calibration::Linear {
                scale: item.number()?,
                offset: table.get("offset", Item::number)?.unwrap_or(0.0),
            },
            "polynomial" => {
                let terms: Vec<_> = item
                    .one_or_many()?
                    .into_iter()
                    .map(Item::number)
                    .collect::<Result<_>>()?;
                if !(2..=MAX_POLYNOMIAL_TERMS).contains(&terms.len()) {
                    return item.refuse(format!("must list 2 to {MAX_POLYNOMIAL_TERMS} coefficients, the constant term first"));
                }
                Calibration::Polynomial(terms)
            }
            "table" => Calibration::Table(points(item)?),
            _ => {
                let formula = self
                    .names
                    .formula(item, &draft.context.scope, Need::Calibration)?;
                let names = formula.names();
                if let Some(own) = names
                    .iter()
                    .find(|name| **name == &*draft.info.name && !RAW_NAMES.contains(name))
                {
                    return item.refuse(format!(
                        "uses `{own}`, its own value; write `raw` for the count"
                    ));
                }
                if !names.iter().any(|name| RAW_NAMES.contains(name)) {
                    return item.refuse("must use `raw`, the field's own count; for a field that takes no room, leave `type` out");
                }
                Calibration::Formula(formula)
            }
        }))
    }
}

/// Enough decimals to tell neighbouring counts apart, and no more than the calibration has.
pub(crate) fn decimals_for(step: f64, offset: f64) -> usize {
    let written = |number: f64| {
        crate::calibration::clean(number)
            .to_string()
            .split_once('.')
            .map_or(0, |(_, digits)| digits.len())
    };
    let enough = (-step.abs().log10().floor()).clamp(2.0, 15.0) as usize;
    written(step).max(written(offset)).min(enough)
}

fn points(item: Item) -> Result<Vec<(f64, f64)>> {
    let point = |element: Item| {
        let [raw, value] = element.pair("[512, 25.0] for each point: the count, then its value")?;
        Ok((raw.number()?, value.number()?))
    };
    let mut points: Vec<_> = item
        .one_or_many()?
        .into_iter()
        .map(point)
        .collect::<Result<_>>()?;
    if points
        .first()
        .zip(points.last())
        .is_some_and(|(first, last)| first.0 > last.0)
    {
        points.reverse();
    }
    match points.len() >= 2 && points.windows(2).all(|pair| pair[0].0 < pair[1].0) {
        true => Ok(points),
        false => item.refuse("needs two or more points, in order of their counts"),
    }
}

fn range(item: Item) -> Result<(f64, f64)> {
    let [min, max] = item.pair("[6.0, 8.4]")?;
    match (min.bound()?, max.bound()?) {
        (min, max) if min <= max => Ok((min, max)),
        (min, max) => item.refuse(format!("has its lowest value first; write [{max}, {min}]")),
    }
}

fn limits(table: &mut Table) -> Result<Vec<Limit>> {
    let yellow = table.get("yellow", range)?;
    let red = table.get("red", |item| {
        let ((low, high), (yellow_low, yellow_high)) = match yellow {
            Some(yellow) => (range(item)?, yellow),
            None => return range(item),
        };
        match yellow_low.is_finite() && low > yellow_low
            || yellow_high.is_finite() && high < yellow_high
        {
            true => item.refuse("must lie outside `yellow`, which a value crosses first"),
            false => Ok((low, high)),
        }
    })?;
    let ranges = [(yellow, Severity::Yellow), (red, Severity::Red)].into_iter();
    let limits = ranges.filter_map(|(range, severity)| Some(Limit::around(range?, severity)));
    Ok(limits.flatten().collect())
}

fn epoch(item: Item) -> Result<Timestamp> {
    let text = item.scalar()?.to_string();
    let epoch = if text.eq_ignore_ascii_case("unix") {
        Some(Timestamp::UNIX_EPOCH)
    } else {
        times::parse_instant(&text)
    };
    epoch.map_or_else(
        || item.refuse("must be \"unix\", or a time such as \"2000-01-01T00:00:00Z\""),
        Ok,
    )
}

/// The codes that a key stands for: `3`, `0x1B..0x1F`, a word, or several with commas between.
pub(super) fn codes(item: Item, is_text: bool) -> Result<Vec<Code>> {
    let whole = |text: &str| {
        Value::parse_number(text)?
            .as_integer()
            .filter(|code| code.unsigned_abs() >> 64 == 0)
    };
    let code = |word: &str| {
        let (first, last) = word.split_once("..").unwrap_or((word, word));
        item.spend(word.len())?;
        match whole(first).zip(whole(last)).filter(|_| !is_text) {
            Some((min, max)) if min > max => mistake(
                item.at,
                format!("a range has its lowest value first; write \"{max}..{min}\""),
            ),
            Some((min, max)) => Ok(Code::Numbers(min, max)),
            None => Ok(Code::Text(word.trim().into())),
        }
    };
    item.key.split(',').map(code).collect()
}

fn label(item: Item) -> Result<String> {
    match item.text()? {
        text if text.len() > MAX_LABEL_BYTES => {
            item.refuse(format!("has a label over {MAX_LABEL_BYTES} bytes long"))
        }
        text => Ok(text),
    }
}

/// An `enum` or `bits`: a table by code, or a list that counts from 0.
fn labels(item: Item, is_text: bool) -> Result<Vec<(Code, String)>> {
    if item.is_list() {
        let entry = |(index, element): (usize, Item)| {
            let text = label(element)?;
            Ok((
                if is_text {
                    Code::Text(text.clone())
                } else {
                    Code::Numbers(index as i128, index as i128)
                },
                text,
            ))
        };
        return item
            .one_or_many()?
            .into_iter()
            .enumerate()
            .map(entry)
            .collect();
    }
    let mut labels = Vec::new();
    for entry in item.table("{ 0 = \"Off\", 1 = \"On\" }")?.items {
        for code in codes(entry, is_text)? {
            if !is_text && matches!(code, Code::Text(_)) {
                return mistake(
                    entry.at,
                    format!(
                        "in `{}` the number comes first and then its label, as in 0 = \"{code}\"",
                        item.key
                    ),
                );
            }
            labels.push((code, label(entry)?));
        }
    }
    Ok(labels)
}

fn flags(item: Item, width: u32) -> Result<Vec<(u32, String)>> {
    if !item.is_list() && !item.value.is_table() {
        return item
            .refuse("names bits, as in { 0 = \"Heater\" }; a field of 3 bits is `type = \"u3\"`");
    }
    let mut flags = Vec::new();
    for (code, label) in labels(item, false)? {
        match code {
            Code::Numbers(bit, last) if bit == last && (0..width.into()).contains(&bit) => {
                flags.push((bit as u32, label))
            }
            _ => {
                return item.refuse(format!(
                    "names bit {code}, but the field has single bits 0 to {}",
                    width - 1
                ));
            }
        }
    }
    let named = |bit| {
        flags
            .iter()
            .find(|flag| flag.0 == bit && !flag.1.is_empty())
            .cloned()
    };
    Ok((0..width).filter_map(named).collect())
}
