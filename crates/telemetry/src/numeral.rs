//! Numbers written as text.

use crate::Value;

/// Beyond this a float no longer holds every whole number.
const MAX_EXACT: f64 = 9e15;

#[derive(Debug)]
pub(crate) struct Numeral {
    /// The characters for 0, 1, 2 and so on, unless they are the decimal ones.
    pub digits: Option<Vec<u8>>,
    /// The digits are the definition's own, so the raw value is the text.
    pub lettered: bool,
    /// Digits written after the point; as many as the value needs if `None`.
    pub decimals: Option<usize>,
    pub whole: bool,
    pub pad: u8,
}

impl Numeral {
    fn digit(digits: &[u8], byte: u8) -> Option<usize> {
        let exact = digits.iter().position(|&digit| digit == byte);
        exact.or_else(|| {
            digits
                .iter()
                .position(|digit| digit.eq_ignore_ascii_case(&byte))
        })
    }

    /// How many bytes at the start of `text` belong to a number.
    pub fn scan(&self, text: &[u8]) -> usize {
        let run = |from: usize, belongs: &dyn Fn(u8) -> bool| {
            from + text[from..]
                .iter()
                .take_while(|&&byte| belongs(byte))
                .count()
        };
        if let Some(digits) = &self.digits {
            return run(0, &|byte| Self::digit(digits, byte).is_some());
        }
        let decimal = |from: usize| run(from, &|byte| byte.is_ascii_digit());
        let signed = |from: usize| from + usize::from(matches!(text.get(from), Some(b'+' | b'-')));
        let mut end = decimal(signed(0));
        if !self.whole {
            if text.get(end) == Some(&b'.') && decimal(end + 1) > end + 1 {
                end = decimal(end + 1);
            }
            if matches!(text.get(end), Some(b'e' | b'E'))
                && decimal(signed(end + 1)) > signed(end + 1)
            {
                end = decimal(signed(end + 1));
            }
        }
        end
    }

    pub fn parse(&self, text: &[u8]) -> Option<Value> {
        let Some(digits) = &self.digits else {
            let text = std::str::from_utf8(text).ok()?.trim_matches([' ', '\0']);
            let integer = text
                .parse::<i128>()
                .ok()
                .filter(|integer| integer.unsigned_abs() >> 100 == 0);
            return match integer {
                Some(integer) if self.whole || self.decimals.is_none() => {
                    Some(Value::Integer(integer))
                }
                None if self.whole => None,
                _ => text
                    .parse()
                    .ok()
                    .filter(|float: &f64| float.is_finite())
                    .map(Value::Float),
            };
        };
        let text = if digits.contains(&b' ') {
            text
        } else {
            text.trim_ascii()
        };
        let push = |sum: u64, &byte| {
            sum.checked_mul(digits.len() as u64)?
                .checked_add(Self::digit(digits, byte)? as u64)
        };
        text.iter()
            .try_fold(0, push)
            .filter(|_| !text.is_empty())
            .map(Value::from)
    }

    /// Spells `number`, padded on the left to `width`. It may come out longer than that.
    pub fn spell(&self, number: &Value, width: usize) -> Vec<u8> {
        let mut text = match (&self.digits, number, self.decimals) {
            (Some(digits), ..) => {
                let base = digits.len() as u128;
                let whole = number.as_integer().unwrap_or(0).unsigned_abs();
                let places =
                    std::iter::successors(Some(whole), |rest| (*rest >= base).then(|| rest / base));
                let mut text: Vec<_> = places.map(|rest| digits[(rest % base) as usize]).collect();
                text.reverse();
                text
            }
            (None, Value::Float(float), Some(decimals)) => {
                format!("{:.decimals$}", float + 0.0).into()
            }
            (None, number, _) => number.to_string().into(),
        };
        // Zeros at the end of a fraction give way where the number would not fit otherwise.
        while width > 0
            && text.len() > width
            && self.digits.is_none()
            && text.contains(&b'.')
            && !text.contains(&b'e')
        {
            if text.pop_if(|last| *last == b'0').is_none() {
                break;
            }
            text.pop_if(|last| *last == b'.');
        }
        let after_sign =
            usize::from(self.digits.is_none() && self.pad == b'0' && text.starts_with(b"-"));
        let padding = std::iter::repeat_n(self.pad, width.saturating_sub(text.len()));
        text.splice(after_sign..after_sign, padding);
        text
    }

    pub fn holds(&self, number: &Value, width: Option<usize>) -> bool {
        let (min, max) = if self.digits.is_some() {
            (0.0, u64::MAX as f64)
        } else {
            (-1e30, 1e30)
        };
        let is_spellable = number
            .as_f64()
            .is_some_and(|number| (min..max).contains(&number));
        is_spellable && width.is_none_or(|width| self.spell(number, width).len() == width)
    }

    /// The raw value to show for `number`: its letters, if it is written in letters.
    pub fn raw(&self, number: Value, width: Option<usize>) -> Value {
        match self.lettered {
            true => String::from_utf8_lossy(&self.spell(&number, width.unwrap_or(0)))
                .into_owned()
                .into(),
            false => number,
        }
    }

    /// The numbers that fit in `width` characters with all their decimals.
    pub fn limits(&self, width: Option<usize>) -> (f64, f64) {
        let base = self.digits.as_ref().map_or(10, Vec::len) as f64;
        let decimals = self.decimals.unwrap_or(0);
        let largest = |width: usize| {
            let places = width.saturating_sub(usize::from(decimals > 0)).min(64);
            let places = if places > decimals { places as i32 } else { 0 };
            ((base.powi(places) - 1.0) / 10f64.powi(decimals as i32)).min(MAX_EXACT)
        };
        let width = width.unwrap_or(usize::MAX);
        let min = if self.digits.is_some() {
            0.0
        } else {
            0.0 - largest(width.saturating_sub(1))
        };
        (min, largest(width))
    }
}
