//! An expression's tokens.

use crate::wording::quote;

/// Longer ones first.
const SYMBOLS: &[&str] = &[
    "::", "<<", ">>", "<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "%", "&", "|", "^",
    "~", "?", ":", ".", ",", "(", ")", "[", "]",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Integer(i128),
    Float(f64),
    Text(String),
    /// An f-string: its texts, each with the expression that follows it, if any.
    Template(Vec<(String, &'a str)>),
    Name(&'a str),
    Symbol(&'static str),
}

pub(super) fn tokens(mut source: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    loop {
        source = source.trim_start_matches(|c: char| c.is_whitespace() || c == '\\');
        let Some(first) = source.chars().next() else {
            return Ok(tokens);
        };
        let after_value = matches!(
            tokens.last(),
            Some(Token::Name(_) | Token::Symbol(")" | "]"))
        );
        let (token, rest) = match source.as_bytes() {
            [b'0'..=b'9', ..] => number(source)?,
            [b'.', b'0'..=b'9', ..] if !after_value => number(source)?,
            [b'\'', ..] => {
                let (text, rest) = source[1..].split_once('\'').ok_or(UNCLOSED)?;
                (Token::Text(text.into()), rest)
            }
            [b'"', ..] => {
                let (text, rest) = escaped(&source[1..], &['"'])?;
                (Token::Text(text), &rest[1..])
            }
            [b'f', b'"', ..] => template(&source[2..])?,
            _ if is_word(first) => {
                let (name, rest) = source.split_at(word_length(source));
                (Token::Name(name), rest)
            }
            _ => {
                let symbol = SYMBOLS.iter().find(|symbol| source.starts_with(**symbol));
                let symbol = symbol
                    .ok_or_else(|| format!("{} has no meaning here", quote(first.to_string())))?;
                (Token::Symbol(symbol), &source[symbol.len()..])
            }
        };
        tokens.push(token);
        source = rest;
    }
}

const UNCLOSED: &str = "a quote is not closed";

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_word(c)).unwrap_or(text.len())
}

/// `12`, `1_000`, `0x1f`, `0o17` or `0b101`.
pub(in crate::kaitai) fn integer(text: &str) -> Option<i128> {
    text.starts_with(|c: char| c.is_ascii_digit())
        .then_some(())?;
    let text = text.replace('_', "").to_ascii_lowercase();
    let prefixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter();
    let (digits, radix) =
        { prefixes }.find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)))?;
    i128::from_str_radix(digits, radix)
        .ok()
        .filter(|_| digits.chars().all(is_word))
}

fn number(source: &str) -> Result<(Token<'_>, &str), String> {
    let mut end = word_length(source);
    let whole = integer(&source[..end]);
    // In `5.to_s` the point is not the number's, but in `5.` and `5.e3` it is.
    let fraction = source[end..].strip_prefix('.').filter(|after| {
        let word = &after[..word_length(after)];
        word.chars()
            .all(|c| c.is_ascii_digit() || c == 'e' || c == 'E')
    });
    if let Some(after) = fraction {
        end += 1 + word_length(after);
    } else if let Some(whole) = whole {
        return Ok((Token::Integer(whole), &source[end..]));
    }
    if source[..end].ends_with(['e', 'E']) && source[end..].starts_with(['+', '-']) {
        end += 1 + word_length(&source[end + 1..]);
    }
    let (text, rest) = source.split_at(end);
    let float = text
        .parse()
        .or(Err(format!("{} is not a number", quote(text))))?;
    Ok((Token::Float(float), rest))
}

/// Reads text with `\` escapes up to one of `ends`, which stays in the rest.
fn escaped<'a>(mut source: &'a str, ends: &[char]) -> Result<(String, &'a str), String> {
    let mut text = String::new();
    loop {
        let stop = source
            .find(|c| c == '\\' || ends.contains(&c))
            .ok_or(UNCLOSED)?;
        text += &source[..stop];
        let Some(escape) = source[stop..].strip_prefix('\\') else {
            return Ok((text, &source[stop..]));
        };
        let octal = escape
            .bytes()
            .take_while(|byte| (b'0'..=b'7').contains(byte))
            .count();
        let (code, length) = match escape.bytes().next().ok_or(UNCLOSED)? {
            b'u' => (
                escape
                    .get(1..5)
                    .and_then(|hex| u32::from_str_radix(hex, 16).ok()),
                5,
            ),
            b'0'..=b'7' => (u32::from_str_radix(&escape[..octal], 8).ok(), octal),
            letter => {
                let place = b"abtnvfre\"'\\".iter().position(|known| *known == letter);
                (
                    place.map(|place| b"\x07\x08\t\n\x0b\x0c\r\x1b\"'\\"[place].into()),
                    1,
                )
            }
        };
        text.push(
            code.and_then(char::from_u32)
                .ok_or("a `\\` escape is not known")?,
        );
        source = &escape[length..];
    }
}

fn template(mut source: &str) -> Result<(Token<'_>, &str), String> {
    let mut parts = Vec::new();
    loop {
        let (text, rest) = escaped(source, &['"', '{'])?;
        if let Some(rest) = rest.strip_prefix('"') {
            parts.push((text, ""));
            return Ok((Token::Template(parts), rest));
        }
        let (expression, rest) = rest[1..].split_once('}').ok_or("a `{` is not closed")?;
        parts.push((text, expression));
        source = rest;
    }
}
