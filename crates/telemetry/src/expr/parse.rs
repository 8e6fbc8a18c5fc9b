//! Reads a formula.

use super::eval::{FUNCTIONS, Function};
use super::{Aspect, Expr, Term};
use crate::Value;
use crate::wording::{count, nearest, one_of, quote};

/// These two bound the recursion of parsing and evaluating.
const MAX_TOKENS: usize = 400;
const MAX_DEPTH: usize = 16;

/// Longer spellings first, so that `<=` is not read as `<`.
const SYMBOLS: &[&str] = &[
    "**", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/", "%", "^", "&", "|",
    "<", ">", "!", "(", ")", ",", "?", ":",
];

/// From the loosest binding to the tightest. `&` binds tighter than `==`, as people expect.
const LEVELS: &[&[&str]] = &[
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["|"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const COMPARISONS: usize = 2;

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Number(f64),
    Text(String),
    Name(String),
    Symbol(&'static str),
}

impl Expr {
    pub fn parse(source: &str) -> Result<Self, String> {
        let tokens = tokens(source)?;
        let mut parser = Parser {
            tokens: &tokens,
            depth: 0,
        };
        let root = parser.expression()?;
        match parser.tokens.first() {
            None => Ok(Self {
                root,
                source: source.trim().into(),
                cost: tokens.len(),
            }),
            Some(Token::Symbol(")")) => Err("a `)` has no `(`".into()),
            Some(Token::Symbol(",")) => {
                Err("a `,` stands outside a function; write decimals with a point".into())
            }
            Some(token) => Err(format!(
                "an operator such as `*` is missing before {}",
                describe(token)
            )),
        }
    }
}

fn describe(token: &Token) -> String {
    match token {
        Token::Number(number) => format!("`{number}`"),
        Token::Text(text) => quote(text),
        Token::Name(name) => format!("`{name}`"),
        Token::Symbol(symbol) => format!("`{symbol}`"),
    }
}

fn tokens(source: &str) -> Result<Vec<Token>, String> {
    // Formulas are pasted from typeset documents.
    let source = source
        .replace(['×', '·'], "*")
        .replace(['−', '–'], "-")
        .replace('²', "^2")
        .replace('³', "^3");
    let (mut tokens, mut rest) = (Vec::new(), source.trim_start());
    while !rest.is_empty() {
        if tokens.len() == MAX_TOKENS {
            return Err(format!(
                "it has over {MAX_TOKENS} parts; split it into computed fields"
            ));
        }
        let (token, length) = token(rest)?;
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn token(text: &str) -> Result<(Token, usize), String> {
    let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    let first = text.chars().next().unwrap_or_default();
    if first.is_ascii_digit() || first == '.' {
        let mut end = run(|c| c.is_ascii_alphanumeric() || c == '.');
        let is_hex = text.starts_with("0x") || text.starts_with("0X");
        if !is_hex && text[..end].ends_with(['e', 'E']) && text[end..].starts_with(['+', '-']) {
            end += 1 + text[end + 1..]
                .bytes()
                .take_while(u8::is_ascii_digit)
                .count();
        }
        let number = Value::parse_number(&text[..end]).and_then(|number| number.as_f64());
        let number = number
            .ok_or_else(|| format!("`{}` is not a number; to multiply, write `*`", &text[..end]))?;
        return Ok((Token::Number(number), end));
    }
    if first.is_ascii_alphabetic() || first == '_' {
        let end = run(|c| c.is_ascii_alphanumeric() || "_.[]".contains(c));
        let token = match &text[..end] {
            "and" => Token::Symbol("&&"),
            "or" => Token::Symbol("||"),
            "not" => Token::Symbol("not"),
            "true" => Token::Number(1.0),
            "false" => Token::Number(0.0),
            "pi" => Token::Number(std::f64::consts::PI),
            name => Token::Name(name.into()),
        };
        return Ok((token, end));
    }
    if first == '\'' || first == '"' {
        let (inside, _) = text[1..].split_once(first).ok_or("a quote is not closed")?;
        return Ok((Token::Text(inside.into()), inside.len() + 2));
    }
    match SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
        Some(&"**") => Ok((Token::Symbol("^"), 2)),
        Some(symbol) => Ok((Token::Symbol(symbol), symbol.len())),
        None if first == '=' => {
            Err("write `==` to compare; a formula has no `y =` before it".into())
        }
        None => Err(format!(
            "{} has no meaning in a formula",
            quote(first.to_string())
        )),
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    depth: usize,
}

type Parsed = Result<Term, String>;

impl Parser<'_> {
    fn eat(&mut self, symbols: &[&str]) -> Option<&'static str> {
        match self.tokens {
            [Token::Symbol(symbol), rest @ ..] if symbols.contains(symbol) => {
                self.tokens = rest;
                Some(*symbol)
            }
            _ => None,
        }
    }

    fn expect(&mut self, symbol: &str) -> Result<(), String> {
        self.eat(&[symbol])
            .map(drop)
            .ok_or_else(|| match self.tokens.first() {
                Some(token) => format!(
                    "`{symbol}` or an operator is missing before {}",
                    describe(token)
                ),
                None => format!("a `{symbol}` is missing at the end"),
            })
    }

    fn nested(&mut self, part: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_DEPTH {
            return Err(format!("it is nested over {MAX_DEPTH} deep"));
        }
        self.depth += 1;
        let term = part(self);
        self.depth -= 1;
        term
    }

    fn expression(&mut self) -> Parsed {
        let condition = self.binary(0)?;
        if self.eat(&["?"]).is_none() {
            return Ok(condition);
        }
        let then = self.nested(Self::expression)?;
        self.expect(":")?;
        Ok(Term::If(Box::new([
            condition,
            then,
            self.nested(Self::expression)?,
        ])))
    }

    fn binary(&mut self, level: usize) -> Parsed {
        let Some(symbols) = LEVELS.get(level) else {
            return self.unary();
        };
        if level == COMPARISONS && self.eat(&["not"]).is_some() {
            return call("!", vec![self.nested(|parser| parser.binary(level))?]);
        }
        let mut left = self.binary(level + 1)?;
        while let Some(symbol) = self.eat(symbols) {
            let right = self.binary(level + 1)?;
            left = match symbol {
                "&&" => Term::If(Box::new([left, right, Term::Number(0.0)])),
                "||" => Term::If(Box::new([left, Term::Number(1.0), right])),
                _ => call(symbol, vec![left, right])?,
            };
            if level == COMPARISONS && self.eat(symbols).is_some() {
                return Err("comparisons do not chain; write `a < b and b < c`".into());
            }
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed {
        match self.eat(&["-", "+", "!"]) {
            Some("!") => call("!", vec![self.nested(Self::unary)?]),
            Some(sign) => call(sign, vec![Term::Number(0.0), self.nested(Self::unary)?]),
            None => {
                let base = self.atom()?;
                match self.eat(&["^"]) {
                    Some(power) => call(power, vec![base, self.nested(Self::unary)?]),
                    None => Ok(base),
                }
            }
        }
    }

    fn atom(&mut self) -> Parsed {
        let (token, rest) = self
            .tokens
            .split_first()
            .ok_or("it ends where a number or a name should come")?;
        self.tokens = rest;
        match token {
            Token::Number(number) => Ok(Term::Number(*number)),
            Token::Text(text) => Ok(Term::Text(text.clone())),
            Token::Name(name) if self.eat(&["("]).is_some() => self.function(name),
            Token::Name(name) => Ok(Term::Name(name.clone())),
            Token::Symbol("(") => {
                let inner = self.nested(Self::expression)?;
                self.expect(")").map(|()| inner)
            }
            Token::Symbol(symbol) => {
                Err(format!("a number or a name should come before `{symbol}`"))
            }
        }
    }

    fn function(&mut self, name: &str) -> Parsed {
        let mut arguments = vec![self.nested(Self::expression)?];
        while self.eat(&[","]).is_some() {
            arguments.push(self.nested(Self::expression)?);
        }
        self.expect(")")?;
        let aspect = match name {
            "raw" => Aspect::Raw,
            "has" => Aspect::Presence,
            "size" => Aspect::Size,
            "if" => {
                let parts = <[Term; 3]>::try_from(arguments)
                    .map_err(|_| "write `if(condition, then, otherwise)`")?;
                return Ok(Term::If(Box::new(parts)));
            }
            "date" if (3..=6).contains(&arguments.len()) => return Ok(Term::Date(arguments)),
            "date" => return Err("write `date(year, month, day, hour, minute, second)`".into()),
            "log" => return Err("`log` could be either; write `ln` or `log10`".into()),
            _ => return call(name, arguments),
        };
        match &arguments[..] {
            [Term::Name(field)] => Ok(Term::About(aspect, field.clone())),
            _ => Err(format!(
                "`{name}` takes one field's name, as in `{name}(battery)`"
            )),
        }
    }
}

fn call(name: &str, arguments: Vec<Term>) -> Parsed {
    match FUNCTIONS.iter().find(|function| function.name == name) {
        Some(function) if function.arity() == arguments.len() => {
            Ok(Term::Call(function, arguments))
        }
        Some(function) => Err(format!(
            "`{name}` takes {}",
            count(function.arity(), "argument")
        )),
        None => {
            let names = FUNCTIONS.iter().map(|function: &Function| function.name);
            let words = names.filter(|name| name.starts_with(char::is_alphabetic));
            let advice = nearest(name, words.clone()).map_or_else(|| one_of(words), Into::into);
            Err(format!("there is no function `{name}`; write {advice}"))
        }
    }
}
