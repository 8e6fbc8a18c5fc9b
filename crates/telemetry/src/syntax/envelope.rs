//! The tables beside the fields: `[match]`, `[transmit]` and `[[rule]]`.

use beaconscope_ax25::Address;
use beaconscope_sky::Link;

use super::names::{Names, Need};
use super::table::{Item, Result, Table, mistake};
use crate::bits::Packing;
use crate::header::{NO_LAYER_3, UI_CONTROL};
use crate::layout::MAX_PAYLOAD_BYTES;
use crate::recognise::{Lengths, Match, Pattern};
use crate::rules::{Level, Rule};
use crate::{Carrier, Transmit};

/// These bound the work of recognising a payload.
const MAX_PATTERN_BYTES: usize = 64;
const MAX_PATTERNS: usize = 32;
const MAX_NORAD: usize = 999_999_999;

const MATCH_KEYS: &[&str] = &[
    "source",
    "destination",
    "prefix",
    "sync",
    "pattern",
    "at",
    "length",
    "when",
];
const TRANSMIT_KEYS: &[&str] = &[
    "source",
    "destination",
    "path",
    "control",
    "pid",
    "mode",
    "preamble_flags",
    "tail_flags",
    "preamble_ms",
    "tail_ms",
    "max_bytes",
];

pub(super) fn lengths(table: &mut Table) -> Result<Lengths> {
    let length = |item: Item| match item.value.as_str().and_then(|text| text.split_once("..")) {
        None => item
            .whole(0, MAX_PAYLOAD_BYTES)
            .map(|length| (length, length)),
        Some((min, max)) => {
            let end = |text: &str, open| {
                if text.trim().is_empty() {
                    Some(open)
                } else {
                    text.trim().parse().ok()
                }
            };
            let range = end(min, 0)
                .zip(end(max, MAX_PAYLOAD_BYTES))
                .filter(|(min, max)| min <= max);
            range.map_or_else(
                || item.refuse("must be a number, a list, or a range such as \"40..64\""),
                Ok,
            )
        }
    };
    table.list("length", length).map(Lengths)
}

/// A definition with no `[match]` takes any payload that it reads cleanly.
pub(super) fn matches(
    top: &mut Table,
    names: &mut Names,
    packing: Packing,
    carrier: Carrier,
) -> Result<Vec<Match>> {
    let mut patterns = 0;
    let mut text = |item: Item| {
        patterns += 1;
        match item.mark()? {
            _ if patterns > MAX_PATTERNS => item.refuse(format!(
                "is one too many: a format has at most {MAX_PATTERNS} ways to match"
            )),
            text if text.len() > MAX_PATTERN_BYTES => {
                item.refuse(format!("is over {MAX_PATTERN_BYTES} bytes long"))
            }
            text if carrier == Carrier::Morse => Ok(text.replace(' ', "").to_ascii_uppercase()),
            text => Ok(text),
        }
    };
    let mut matches = top.list("match", |item| {
        let mut table = item.table("{ source = \"N0CALL\" }")?;
        table.allow(MATCH_KEYS, "in [match]")?;
        let signatures = [
            table.list("prefix", |item| Ok(Pattern::prefix(&text(item)?)))?,
            table.list("sync", |item| {
                item.hex()
                    .and_then(|bytes| text(item).map(|_| Pattern::sync(&bytes, packing)))
            })?,
            table.list("pattern", |item| Ok(Pattern::glob(&text(item)?)))?,
        ];
        let callsign = |item: Item| item.text().map(|callsign| callsign.trim().to_owned());
        Ok(Match {
            sources: table.list("source", callsign)?,
            destinations: table.list("destination", callsign)?,
            signatures: signatures
                .into_iter()
                .filter(|patterns| !patterns.is_empty())
                .collect(),
            skip: table
                .get("at", |item| item.whole(0, MAX_PAYLOAD_BYTES))?
                .unwrap_or(0),
            lengths: lengths(&mut table)?,
            when: table.get("when", |item| names.formula(item, "", Need::Anywhere))?,
        })
    })?;
    if matches.is_empty() {
        matches.push(Match::default());
    }
    Ok(matches)
}

pub(super) fn transmit(
    top: &mut Table,
    first: Option<&Match>,
    carrier: Carrier,
) -> Result<Transmit> {
    let table = top.get("transmit", |item| item.table("{ source = \"N0CALL\" }"))?;
    let mut table = table.unwrap_or(Table {
        at: 0,
        items: Vec::new(),
    });
    table.allow(TRANSMIT_KEYS, "in [transmit]")?;
    let address = |item: Item| match item.text()?.parse::<Address>() {
        Ok(address) => Ok(address.to_string()),
        Err(error) => item.refuse(format!("must be a callsign such as \"N0CALL-7\": {error}")),
    };
    let matched = |list: fn(&Match) -> &Vec<String>, otherwise: &str| {
        let valid = first
            .into_iter()
            .flat_map(list)
            .find_map(|callsign| callsign.parse::<Address>().ok());
        valid.map_or(otherwise.into(), |address| address.to_string())
    };
    let mut up_to = |key, max| table.get(key, |item| item.whole(0, max));
    let (control, pid) = (up_to("control", 255)?, up_to("pid", 255)?);
    let narrow = |number: Option<usize>| number.map(|number| number as u32);
    Ok(Transmit {
        control: control.map_or(UI_CONTROL, |byte| byte as u8),
        pid: pid.map_or(NO_LAYER_3, |byte| byte as u8),
        preamble_flags: narrow(up_to("preamble_flags", 10_000)?),
        tail_flags: narrow(up_to("tail_flags", 10_000)?),
        preamble_ms: narrow(up_to("preamble_ms", 10_000)?),
        tail_ms: narrow(up_to("tail_ms", 10_000)?),
        max_bytes: up_to("max_bytes", MAX_PAYLOAD_BYTES)?,
        source: table
            .get("source", address)?
            .unwrap_or_else(|| matched(|test| &test.sources, "N0CALL")),
        destination: table
            .get("destination", address)?
            .unwrap_or_else(|| matched(|test| &test.destinations, "CQ")),
        path: table.list("path", address)?,
        mode: table.get("mode", mode)?.unwrap_or_else(|| {
            if carrier == Carrier::Morse {
                "cw"
            } else {
                "afsk1200"
            }
            .into()
        }),
    })
}

fn mode(item: Item) -> Result<String> {
    match item.text()?.to_ascii_lowercase().as_str() {
        "cw" => Ok("cw".into()),
        link => match link.parse::<Link>() {
            Ok(link) => Ok(link.to_string()),
            Err(error) => item.refuse(format!(
                "must be \"cw\" or a link such as \"fsk9600\": {error}"
            )),
        },
    }
}

/// The satellites that a format is bound to.
pub(super) fn norads(table: &mut Table) -> Result<Vec<u32>> {
    table.list("norad", |item| Ok(item.whole(1, MAX_NORAD)? as u32))
}

pub(super) fn rule(item: Item, names: &mut Names) -> Result<Rule> {
    let mut table =
        item.table("{ text = \"The battery is above 3 V\", check = \"battery > 3\" }")?;
    table.allow(
        &["text", "check", "when", "level", "field"],
        "in a [[rule]]",
    )?;
    let mut formula = |key| table.get(key, |item| names.formula(item, "", Need::Anywhere));
    let (check, when) = (formula("check")?, formula("when")?);
    let (Some(text), Some(check)) = (table.text("text")?, check) else {
        return mistake(
            table.at,
            "a rule needs its `text`, a sentence, and its `check`, a formula",
        );
    };
    let levels = [
        ("advice", Level::Advice),
        ("warning", Level::Warning),
        ("error", Level::Error),
    ];
    let level = table
        .get("level", |item| item.choice(&levels))?
        .unwrap_or(Level::Warning);
    let field = table.get("field", |item| {
        item.text()
            .inspect(|name| names.mention(name, item, "", Need::Anywhere))
    })?;
    Ok(Rule {
        text,
        check,
        when,
        level,
        field,
    })
}
