//! TOML tables whose every value remembers where it was written.

use std::cell::Cell;

use toml::de::{DeTable, DeValue};

use crate::expr::Expr;
use crate::wording::{nearest, one_of, quote};
use crate::{Value, times};

/// No label, explanation or formula needs more.
const MAX_TEXT_BYTES: usize = 2000;
/// What a value is taken to cost in memory besides its text.
const VALUE_OVERHEAD_BYTES: usize = 32;

/// Something wrong at a byte offset of the source.
pub(super) struct Mistake {
    pub at: usize,
    pub message: String,
}

pub(super) type Result<T> = std::result::Result<T, Mistake>;

pub(super) fn mistake<T>(at: usize, message: impl Into<String>) -> Result<T> {
    Err(Mistake {
        at,
        message: message.into(),
    })
}

/// A key's value, or one element of it.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub key: &'a str,
    pub at: usize,
    pub value: &'a DeValue<'a>,
    /// Bytes that may still be taken; a type is paid for at each use.
    budget: &'a Cell<usize>,
}

/// The keys of a table that have not been taken yet, in the order written.
pub(super) struct Table<'a> {
    pub at: usize,
    pub items: Vec<Item<'a>>,
}

impl<'a> Table<'a> {
    pub fn new(at: usize, table: &'a DeTable<'a>, budget: &'a Cell<usize>) -> Self {
        let item = |(key, value): (&'a toml::Spanned<_>, &'a toml::Spanned<_>)| {
            let name: &'a std::borrow::Cow<'a, str> = key.get_ref();
            Item {
                key: name,
                at: key.span().start,
                value: value.get_ref(),
                budget,
            }
        };
        let mut items: Vec<_> = table.iter().map(item).collect();
        items.sort_unstable_by_key(|item| item.at);
        Self { at, items }
    }

    pub fn peek(&self, key: &str) -> Option<Item<'a>> {
        self.items.iter().find(|item| item.key == key).copied()
    }

    pub fn take(&mut self, key: &str) -> Option<Item<'a>> {
        let index = self.items.iter().position(|item| item.key == key)?;
        Some(self.items.remove(index))
    }

    /// Takes a key, if it is there, and reads its value.
    pub fn get<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(Item<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.take(key).map(read).transpose()
    }

    pub fn text(&mut self, key: &str) -> Result<Option<String>> {
        self.get(key, Item::text)
    }

    pub fn flag(&mut self, key: &str) -> Result<bool> {
        Ok(self.get(key, Item::boolean)?.unwrap_or(false))
    }

    /// Takes a key that holds one value or a list of them.
    pub fn list<T>(
        &mut self,
        key: &str,
        read: impl FnMut(Item<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self.get(key, Item::one_or_many)?;
        items.unwrap_or_default().into_iter().map(read).collect()
    }

    /// Takes whichever of `keys` is there, and refuses two.
    pub fn take_one_of(&mut self, keys: &[&str]) -> Result<Option<Item<'a>>> {
        let mut found = keys.iter().filter_map(|key| self.take(key));
        match (found.next(), found.next()) {
            (Some(a), Some(b)) => mistake(
                a.at.max(b.at),
                format!("`{}` and `{}` do not go together; keep one", a.key, b.key),
            ),
            (first, _) => Ok(first),
        }
    }

    /// Refuses any key but `keys`. `place` completes "there is no key `x` ...".
    pub fn allow(&self, keys: &[&str], place: &str) -> Result<()> {
        let Some(item) = self.items.iter().find(|item| !keys.contains(&item.key)) else {
            return Ok(());
        };
        let synonym = super::SYNONYMS
            .iter()
            .find(|(word, key)| *word == item.key && keys.contains(key));
        let advice = match synonym
            .map(|(_, key)| *key)
            .or_else(|| nearest(item.key, keys.iter().copied()))
        {
            Some(key) => format!("write `{key}`"),
            None if super::TOP_KEYS.contains(&item.key) => {
                "move it to the top of the file, above every [table]".into()
            }
            None => format!("write one of {}", keys.join(", ")),
        };
        mistake(
            item.at,
            format!(
                "there is no key {} {place}; {advice}",
                quote(item.key).replace('"', "`")
            ),
        )
    }
}

impl<'a> Item<'a> {
    pub fn refuse<T>(self, advice: impl std::fmt::Display) -> Result<T> {
        mistake(self.at, format!("`{}` {advice}", self.key))
    }

    pub fn spend(self, bytes: usize) -> Result<()> {
        match self.budget.get().checked_sub(bytes + VALUE_OVERHEAD_BYTES) {
            Some(left) => {
                self.budget.set(left);
                Ok(())
            }
            None => mistake(
                self.at,
                "the definition is too large once its types are written out",
            ),
        }
    }

    pub fn text(self) -> Result<String> {
        match self.value {
            DeValue::String(text) if text.len() > MAX_TEXT_BYTES => {
                self.refuse(format!("is over {MAX_TEXT_BYTES} bytes long"))
            }
            DeValue::String(text) => self.spend(text.len()).map(|()| text.to_string()),
            _ => self.refuse("must be text in quotes"),
        }
    }

    /// Text that is looked for in a payload.
    pub fn mark(self) -> Result<String> {
        Some(self.text()?)
            .filter(|text| !text.is_empty())
            .map_or_else(|| self.refuse("must not be empty"), Ok)
    }

    pub fn boolean(self) -> Result<bool> {
        self.value
            .as_bool()
            .map_or_else(|| self.refuse("must be true or false, without quotes"), Ok)
    }

    pub fn scalar(self) -> Result<Value> {
        let value = match self.value {
            DeValue::String(_) => return self.text().map(Value::Text),
            DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix())
                .ok()
                .map(Value::Integer),
            DeValue::Float(float) => float.as_str().parse().ok().map(Value::Float),
            DeValue::Boolean(on) => Some(Value::Bool(*on)),
            DeValue::Datetime(time) => Some(
                times::parse_instant(&time.to_string())
                    .map_or(time.to_string().into(), Value::Time),
            ),
            _ => None,
        };
        value.map_or_else(|| self.refuse("must be one number, text or time"), Ok)
    }

    /// A number, or a formula of numbers in quotes such as `"3.3 / 4096"`. It may be infinite.
    pub fn bound(self) -> Result<f64> {
        let number = match self.scalar() {
            Ok(Value::Text(_)) => self
                .formula()?
                .number(&crate::environment::Environment::new(None, None))
                .ok(),
            Ok(Value::Bool(_)) | Err(_) => None,
            Ok(value) => value.as_f64(),
        };
        number
            .filter(|number| !number.is_nan())
            .map_or_else(|| self.refuse("must be a number"), Ok)
    }

    pub fn number(self) -> Result<f64> {
        Some(self.bound()?)
            .filter(|number| number.is_finite())
            .map_or_else(|| self.refuse("must be a finite number"), Ok)
    }

    pub fn whole(self, min: usize, max: usize) -> Result<usize> {
        let number = self
            .number()
            .ok()
            .filter(|number| number.fract() == 0.0 && (min as f64..=max as f64).contains(number));
        number.map_or_else(
            || self.refuse(format!("must be a whole number from {min} to {max}")),
            |number| Ok(number as usize),
        )
    }

    /// One byte, as a character in quotes or as a number.
    pub fn byte(self) -> Result<u8> {
        match self.value.as_str().map(str::as_bytes) {
            Some([byte]) => Ok(*byte),
            Some(_) => {
                self.refuse("must be one character in quotes, or a byte's number such as 0x00")
            }
            None => self.whole(0, 255).map(|byte| byte as u8),
        }
    }

    pub fn hex(self) -> Result<Vec<u8>> {
        let bytes = self
            .text()
            .ok()
            .and_then(|text| crate::value::parse_hex(&text))
            .filter(|bytes| !bytes.is_empty());
        bytes.map_or_else(
            || self.refuse("must be hex bytes in quotes, in the order sent, such as \"1A CF\""),
            Ok,
        )
    }

    pub fn formula(self) -> Result<Expr> {
        let source = self.text().or_else(|mistake| match self.value {
            DeValue::String(_) => Err(mistake),
            _ => self.refuse("must be a formula in quotes, such as \"mode == 2\""),
        })?;
        self.spend(source.len() * VALUE_OVERHEAD_BYTES)?;
        Expr::parse(&source).or_else(|reason| self.refuse(format!("cannot be read: {reason}")))
    }

    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.value.as_str().unwrap_or_default();
        let found = choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word));
        let names = choices.iter().map(|(name, _)| quote(name));
        found.map_or_else(
            || self.refuse(format!("must be {}", one_of(names))),
            |(_, choice)| Ok(*choice),
        )
    }

    pub fn is_list(self) -> bool {
        self.value.is_array()
    }

    pub fn one_or_many(self) -> Result<Vec<Self>> {
        let Some(array) = self.value.as_array() else {
            return Ok(vec![self]);
        };
        self.spend(array.len() * VALUE_OVERHEAD_BYTES)?;
        Ok(array
            .iter()
            .map(|element| Self {
                at: element.span().start,
                value: element.get_ref(),
                ..self
            })
            .collect())
    }

    /// A list of exactly two.
    pub fn pair(self, example: &str) -> Result<[Self; 2]> {
        self.one_or_many()?
            .try_into()
            .or_else(|_| self.refuse(format!("must be a pair such as {example}")))
    }

    pub fn table(self, example: &str) -> Result<Table<'a>> {
        let Some(table) = self.value.as_table() else {
            return self.refuse(format!("must be a table such as {example}"));
        };
        self.spend(
            table
                .keys()
                .map(|key| key.get_ref().len() + VALUE_OVERHEAD_BYTES)
                .sum(),
        )?;
        Ok(Table::new(self.at, table, self.budget))
    }
}
