//! The symbols of the APRS specification 1.0.1, appendix 2: those that are seen often.

/// Each name, with its codes in the primary table and in the alternate one.
const NAMES: [(&str, &str, &str); 21] = [
    ("Home", "-xy", "-"),
    ("Car", ">jRU=P", ">"),
    ("Van or truck", "kuvF", "kuv"),
    ("Bicycle or motorcycle", "b<", ""),
    ("Person", "[)e", "["),
    ("Boat", "sYC", "sC"),
    ("Aircraft", "'^gX", "^"),
    ("Balloon", "O", ""),
    ("Spacecraft", "S", "SO"),
    ("Weather station", "_W", "_W"),
    ("Digipeater", "#", "#"),
    ("Gateway", "&I", "&"),
    ("Repeater or node", "rnmB", ""),
    ("Dish antenna", "`", ""),
    ("Camp", ";,", ";"),
    ("Emergency service", "!+acdfho:A", "!"),
    ("School", "K", ""),
    ("Telephone", "$", ""),
    ("Computer", "?lLMZ", ""),
    ("Grid square", "Gq", ""),
    ("Club or shop", "", "h"),
];

/// A station's choice of picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol {
    table: char,
    code: char,
}

impl Symbol {
    /// Reads its two characters, such as `/-`.
    pub(super) fn read(text: &str) -> Option<Self> {
        let mut characters = text.chars().filter(char::is_ascii_graphic);
        Some(Self {
            table: characters.next()?,
            code: characters.next()?,
        })
    }

    /// What it shows, such as `Home`. `None` for a rare one.
    pub fn name(self) -> Option<&'static str> {
        let fits = |(_, primary, alternate): &&(&str, &str, &str)| match self.table {
            '/' => primary.contains(self.code),
            _ => alternate.contains(self.code),
        };
        NAMES.iter().find(fits).map(|(name, ..)| *name)
    }

    /// The letter or digit that is written over it.
    pub fn overlay(self) -> Option<char> {
        match self.table {
            // A compressed position writes the digits so.
            'a'..='j' => char::from_digit(u32::from(self.table) - u32::from('a'), 10),
            table => Some(table).filter(char::is_ascii_alphanumeric),
        }
    }

    /// Its table and code, as sent.
    pub fn characters(self) -> [char; 2] {
        [self.table, self.code]
    }
}
