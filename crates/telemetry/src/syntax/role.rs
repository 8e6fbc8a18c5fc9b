//! Fields that hold a packet together: constants, lengths and checksums.

use super::entry::{Draft, Parser};
use super::names::Need;
use super::table::{Item, Result, Table, mistake};
use crate::Value;
use crate::checksum::{Checksum, Method};
use crate::layout::{Anchor, MAX_PAYLOAD_BYTES, Role, Span};
use crate::wire::{Coding, Wire};

impl<'a> Parser<'a> {
    pub fn role(
        &mut self,
        wire: &Wire,
        checksum: Option<Checksum>,
        draft: &mut Draft<'a>,
    ) -> Result<Role> {
        let is_whole = wire.step() == Some(1.0);
        if let Some(checksum) = checksum {
            let needed = checksum
                .methods
                .iter()
                .map(|(_, method)| method.bits())
                .max()
                .unwrap_or(0);
            let fits = match *wire {
                Wire::Integer { bits, coding } => {
                    coding == Coding::Unsigned
                        && bits >= needed
                        && (!checksum.either_order || bits % 8 == 0)
                }
                _ => is_whole && !checksum.either_order,
            };
            if !fits {
                return mistake(
                    draft.table.at,
                    format!("this checksum needs {needed} unsigned bits; leave `type` out"),
                );
            }
            let over = draft.table.get("over", |item| {
                self.span(item, &draft.context.scope, Anchor::Beside)
            })?;
            return Ok(Role::Checksum(
                checksum,
                over.unwrap_or(Span {
                    from: Anchor::Edge,
                    to: Anchor::Beside,
                }),
            ));
        }
        match draft.table.take_one_of(&["constant", "length_of"])? {
            None => Ok(Role::Value),
            Some(item) if !is_whole => {
                item.refuse("goes with an integer `type`; for constant text, leave `type` out")
            }
            Some(item) if item.key == "length_of" => self
                .span(item, &draft.context.scope, Anchor::Edge)
                .map(Role::Length),
            Some(item) => whole_within(item, wire).map(Role::Constant),
        }
    }

    /// Reads `all`, `rest`, `name` or `first..last`. An open end is `open_end`.
    fn span(&mut self, item: Item, scope: &str, open_end: Anchor) -> Result<Span> {
        let text = item.text()?;
        let (first, last) = match text.trim() {
            "all" => ("", ""),
            "rest" => {
                return Ok(Span {
                    from: Anchor::Beside,
                    to: Anchor::Edge,
                });
            }
            text => text.split_once("..").unwrap_or((text, text)),
        };
        let mut anchor = |word: &str, open: Anchor| match word.trim().parse::<usize>() {
            _ if word.trim().is_empty() => open,
            Ok(byte) => Anchor::Byte(byte.min(MAX_PAYLOAD_BYTES)),
            Err(_) => {
                self.names.mention(word.trim(), item, scope, Need::Anywhere);
                Anchor::Field(word.trim().into())
            }
        };
        Ok(Span {
            from: anchor(first, Anchor::Edge),
            to: anchor(last, open_end),
        })
    }
}

pub(super) fn checksum(table: &mut Table) -> Result<Option<Checksum>> {
    let methods = table.list("checksum", |item| {
        let name = item.text()?;
        Method::named(&name).map_or_else(
            |advice| mistake(item.at, advice),
            |method| Ok((name, method)),
        )
    })?;
    match methods.len() {
        0 => Ok(None),
        1..=8 => Ok(Some(Checksum {
            methods,
            either_order: table.flag("either_order")?,
        })),
        _ => mistake(table.at, "a checksum may list at most 8 methods"),
    }
}

/// A whole number that `wire` can hold.
pub(super) fn whole_within(item: Item, wire: &Wire) -> Result<i128> {
    let (min, max) = wire.limits(None);
    match item.scalar()? {
        Value::Integer(whole) if (min..=max).contains(&(whole as f64)) => Ok(whole),
        _ => item.refuse(format!("must be a whole number from {min} to {max}")),
    }
}
