//! Letters to dots and dashes, and back.

use super::Error;

/// ITU-R M.1677-1, the marks that amateurs add to it, and the prosigns with no mark of their own.
#[rustfmt::skip]
pub(super) const CODES: &[(&str, &str)] = &[
    ("A", ".-"), ("B", "-..."), ("C", "-.-."), ("D", "-.."), ("E", "."), ("F", "..-."),
    ("G", "--."), ("H", "...."), ("I", ".."), ("J", ".---"), ("K", "-.-"), ("L", ".-.."),
    ("M", "--"), ("N", "-."), ("O", "---"), ("P", ".--."), ("Q", "--.-"), ("R", ".-."),
    ("S", "..."), ("T", "-"), ("U", "..-"), ("V", "...-"), ("W", ".--"), ("X", "-..-"),
    ("Y", "-.--"), ("Z", "--.."), ("É", "..-.."),
    ("0", "-----"), ("1", ".----"), ("2", "..---"), ("3", "...--"), ("4", "....-"),
    ("5", "....."), ("6", "-...."), ("7", "--..."), ("8", "---.."), ("9", "----."),
    (".", ".-.-.-"), (",", "--..--"), (":", "---..."), ("?", "..--.."), ("'", ".----."),
    ("-", "-....-"), ("/", "-..-."), ("(", "-.--."), (")", "-.--.-"), ("\"", ".-..-."),
    ("=", "-...-"), ("+", ".-.-."), ("@", ".--.-."),
    ("!", "-.-.--"), (";", "-.-.-."), ("_", "..--.-"), ("$", "...-..-"), ("&", ".-..."),
    ("<SK>", "...-.-"), ("<KA>", "-.-.-"), ("<SN>", "...-."), ("<BK>", "-...-.-"),
    ("<CL>", "-.-..-.."), ("<HH>", "........"), ("<SOS>", "...---..."),
];

/// A letter, a prosign or the gap between two words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// As it is written: `A`, `<SK>`, or a space.
    pub text: String,
    /// As it is keyed, in `.` and `-`. A space has none.
    pub code: String,
}

/// Spells a text in Morse. Case is ignored, white space is one word gap, and letters between
/// `<` and `>` run together as a prosign.
///
/// # Errors
/// When the text is blank, or has a character that Morse lacks.
pub fn spell(text: &str) -> Result<Vec<Symbol>, Error> {
    let mut symbols = Vec::new();
    for word in text.split_whitespace() {
        if !symbols.is_empty() {
            symbols.push(Symbol {
                text: " ".into(),
                code: String::new(),
            });
        }
        let mut rest = word;
        while let Some(first) = rest.chars().next() {
            let (written, code) = if first == '<' {
                prosign(rest)?
            } else {
                (&rest[..first.len_utf8()], code_of(first)?.to_owned())
            };
            symbols.push(Symbol {
                text: written.to_uppercase(),
                code,
            });
            rest = &rest[written.len()..];
        }
    }
    if symbols.is_empty() {
        Err(Error::Empty)
    } else {
        Ok(symbols)
    }
}

/// The prosign that opens `text`, with its brackets, and its code.
fn prosign(text: &str) -> Result<(&str, String), Error> {
    let close = text.find('>').ok_or(Error::Prosign)?;
    let letters = &text[1..close];
    if letters.is_empty() || !letters.chars().all(|c| c.is_ascii_alphanumeric()) {
        return Err(Error::Prosign);
    }
    Ok((
        &text[..=close],
        letters.chars().map(code_of).collect::<Result<_, _>>()?,
    ))
}

fn code_of(letter: char) -> Result<&'static str, Error> {
    let capital = if letter == 'é' {
        'É'
    } else {
        letter.to_ascii_uppercase()
    };
    CODES
        .iter()
        .find(|(text, _)| text.chars().eq([capital]))
        .map(|&(_, code)| code)
        .ok_or(Error::NoCode(letter))
}
