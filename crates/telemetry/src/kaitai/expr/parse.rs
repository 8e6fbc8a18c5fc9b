//! From tokens to an expression, by precedence climbing.

use super::lex::{Token, tokens};
use super::{Binary, Expr, Method, Property, Special, Unary};
use crate::kaitai::spec::{Datum, Encoding, Symbol, TypeId};
use crate::wording::quote;

/// Brackets inside one another.
const MAX_NESTING: usize = 32;
/// Operators in one chain, each of which makes the tree a level deeper.
const MAX_DEPTH: usize = 200;

/// With their precedence; higher binds tighter.
const OPERATORS: &[(&str, Binary, u8)] = &[
    ("or", Binary::Or, 1),
    ("and", Binary::And, 2),
    ("==", Binary::Equal, 4),
    ("!=", Binary::Unequal, 4),
    ("<", Binary::Less, 4),
    ("<=", Binary::AtMost, 4),
    (">", Binary::Greater, 4),
    (">=", Binary::AtLeast, 4),
    ("|", Binary::BitOr, 5),
    ("^", Binary::BitXor, 6),
    ("&", Binary::BitAnd, 7),
    ("<<", Binary::ShiftLeft, 8),
    (">>", Binary::ShiftRight, 8),
    ("+", Binary::Add, 9),
    ("-", Binary::Subtract, 9),
    ("*", Binary::Multiply, 10),
    ("/", Binary::Divide, 10),
    ("%", Binary::Modulo, 10),
];
const NOT_PRECEDENCE: u8 = 3;
const SIGN_PRECEDENCE: u8 = 11;

const PROPERTIES: &[(&str, Property)] = &[
    ("_parent", Property::Parent),
    ("_root", Property::Root),
    ("_io", Property::Io),
    ("size", Property::Size),
    ("length", Property::Size),
    ("pos", Property::Position),
    ("eof", Property::IsAtEnd),
    ("first", Property::First),
    ("last", Property::Last),
    ("min", Property::Min),
    ("max", Property::Max),
    ("reverse", Property::Reverse),
    ("to_i", Property::ToInteger),
    ("to_s", Property::ToText),
];

/// What names mean in the type where an expression stands.
pub(in crate::kaitai) trait Names {
    fn this(&self) -> TypeId;
    /// The place of one of the type's own members.
    fn own(&self, name: &str) -> Option<usize>;
    /// The symbol of a name that some type has as a member.
    fn symbol(&self, name: &str) -> Option<Symbol>;
    fn type_at(&self, path: &[&str]) -> Option<TypeId>;
    /// `animal::cat`
    fn enum_value(&self, path: &[&str]) -> Option<Datum>;
}

/// An expression, and the depth of its tree.
type Parsed = Result<(Expr, usize), String>;

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    names: &'a dyn Names,
    nesting: usize,
}

pub(in crate::kaitai) fn parse(source: &str, names: &dyn Names) -> Result<Expr, String> {
    within(source, names, 0).map(|(expr, _)| expr)
}

fn within(source: &str, names: &dyn Names, nesting: usize) -> Parsed {
    let mut parser = Parser {
        tokens: &tokens(source)?,
        names,
        nesting,
    };
    let expr = parser.expression()?;
    parser.end().map(|()| expr)
}

/// Splits `name(a, b)`, as in a `type` or a `process`.
pub(in crate::kaitai) fn call<'s>(
    source: &'s str,
    names: &dyn Names,
) -> Result<(&'s str, Vec<Expr>), String> {
    let Some((name, rest)) = source.split_once('(') else {
        return Ok((source.trim(), Vec::new()));
    };
    let mut parser = Parser {
        tokens: &tokens(rest)?,
        names,
        nesting: 0,
    };
    let (arguments, _) = parser.list(")")?;
    parser.end().map(|()| (name.trim(), arguments))
}

/// `expr`, one level above parts of which the deepest has `depth`.
fn above(expr: Expr, depth: usize) -> Parsed {
    match depth < MAX_DEPTH {
        true => Ok((expr, depth + 1)),
        false => Err(format!("it has over {MAX_DEPTH} operators in a row")),
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        match self.tokens.first() {
            Some(Token::Symbol(text)) => text,
            Some(Token::Name(text)) => text,
            _ => "",
        }
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        self.tokens = &self.tokens[usize::from(found)..];
        found
    }

    fn unexpected(&self, wanted: &str) -> String {
        match (self.tokens.first(), self.peek()) {
            (None, _) => format!("{wanted} is missing at the end"),
            (_, "") => format!("{wanted} is missing before a value"),
            (_, found) => format!("{wanted} is missing before {}", quote(found)),
        }
    }

    fn expect(&mut self, text: &str) -> Result<(), String> {
        self.eat(text)
            .then_some(())
            .ok_or_else(|| self.unexpected(&format!("`{text}`")))
    }

    fn end(&self) -> Result<(), String> {
        self.tokens
            .is_empty()
            .then_some(())
            .ok_or_else(|| self.unexpected("an operator"))
    }

    fn name(&mut self) -> Result<&'a str, String> {
        let [Token::Name(name), rest @ ..] = self.tokens else {
            return Err(self.unexpected("a name"));
        };
        self.tokens = rest;
        Ok(name)
    }

    fn path(&mut self) -> Result<Vec<&'a str>, String> {
        self.eat("::");
        let mut path = vec![self.name()?];
        while self.eat("::") {
            path.push(self.name()?);
        }
        Ok(path)
    }

    fn list(&mut self, close: &str) -> Result<(Vec<Expr>, usize), String> {
        let (mut items, mut deepest) = (Vec::new(), 0);
        while !self.eat(close) {
            let (item, depth) = self.expression()?;
            items.push(item);
            deepest = deepest.max(depth);
            if self.peek() != close {
                self.expect(",")?;
            }
        }
        Ok((items, deepest))
    }

    fn nested(&mut self, part: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.nesting == MAX_NESTING {
            return Err(format!("it is nested over {MAX_NESTING} deep"));
        }
        self.nesting += 1;
        let parsed = part(self);
        self.nesting -= 1;
        parsed
    }

    /// A chain such as `a ? x : b ? y : z` is read in a loop, since lookup tables are written so.
    fn expression(&mut self) -> Parsed {
        let mut branches = Vec::new();
        let (mut expr, mut depth) = loop {
            let condition = self.nested(|parser| parser.binary(0))?;
            if !self.eat("?") {
                break condition;
            }
            branches.push((condition, self.nested(Self::expression)?));
            self.expect(":")?;
        };
        for (condition, then) in branches.into_iter().rev() {
            let deepest = depth.max(condition.1).max(then.1);
            (expr, depth) = above(Expr::If(Box::new([condition.0, then.0, expr])), deepest)?;
        }
        Ok((expr, depth))
    }

    /// Reads operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Parsed {
        let (mut left, mut depth) = self.unary()?;
        while let Some(&(text, operator, precedence)) = OPERATORS
            .iter()
            .find(|(text, _, precedence)| *text == self.peek() && *precedence > floor)
        {
            self.eat(text);
            let (right, right_depth) = self.binary(precedence)?;
            (left, depth) = above(Expr::binary(operator, left, right), depth.max(right_depth))?;
        }
        Ok((left, depth))
    }

    fn unary(&mut self) -> Parsed {
        let (operator, precedence) = match self.peek() {
            "not" => (Some(Unary::Not), NOT_PRECEDENCE),
            "-" => (Some(Unary::Negate), SIGN_PRECEDENCE),
            "~" => (Some(Unary::Invert), SIGN_PRECEDENCE),
            "+" => (None, SIGN_PRECEDENCE),
            _ => return self.postfix(),
        };
        self.tokens = &self.tokens[1..];
        let (operand, depth) = self.nested(|parser| parser.binary(precedence))?;
        match operator {
            Some(operator) => above(Expr::Unary(operator, Box::new(operand)), depth),
            None => Ok((operand, depth)),
        }
    }

    fn postfix(&mut self) -> Parsed {
        let (mut expr, mut depth) = self.atom()?;
        loop {
            (expr, depth) = if self.eat("[") {
                let (index, index_depth) = self.expression()?;
                self.expect("]")?;
                above(Expr::Index(Box::new([expr, index])), depth.max(index_depth))?
            } else if self.eat(".") {
                self.dotted(expr, depth)?
            } else {
                return Ok((expr, depth));
            };
        }
    }

    /// What follows `left.`.
    fn dotted(&mut self, left: Expr, depth: usize) -> Parsed {
        let (name, left) = (self.name()?, Box::new(left));
        if name == "as" && self.eat("<") {
            let path = self.path()?;
            let is_array = self.eat("[") && self.eat("]");
            self.expect(">")?;
            return match path[..] {
                _ if is_array => above(Expr::ToArray(left), depth),
                ["bytes"] => above(Expr::ToBytes(left), depth),
                _ => Ok((*left, depth)),
            };
        }
        if self.eat("(") {
            let (arguments, deepest) = self.list(")")?;
            let method = match (name, &arguments[..]) {
                (_, []) => return above(self.dot(*left, name)?, depth),
                ("to_i", [_]) => Method::Parse,
                ("substring", [_, _]) => Method::Substring,
                ("to_s", [Expr::Literal(Datum::Text(encoding))]) => {
                    Method::Decode(Encoding::named(encoding).ok_or_else(|| {
                        format!("the encoding {} is not supported", quote(&**encoding))
                    })?)
                }
                _ => {
                    return Err(format!(
                        "the method `{name}` is not supported with these arguments"
                    ));
                }
            };
            return above(Expr::Method(left, method, arguments), depth.max(deepest));
        }
        above(self.dot(*left, name)?, depth)
    }

    fn dot(&self, left: Expr, name: &str) -> Result<Expr, String> {
        let property = PROPERTIES
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, property)| *property);
        match (self.names.symbol(name), property, left) {
            (_, _, Expr::Dot(owner, Some(member), _)) if name == "_sizeof" => {
                Ok(Expr::SizeOfMember(owner, member))
            }
            (None, None, _) => Err(format!(
                "no type has a field {}, and it is no supported method",
                quote(name)
            )),
            (symbol, property, left) => Ok(Expr::Dot(Box::new(left), symbol, property)),
        }
    }

    fn atom(&mut self) -> Parsed {
        let Some((token, rest)) = self.tokens.split_first() else {
            return Err(self.unexpected("a value"));
        };
        let literal = match token {
            Token::Integer(integer) => Datum::Integer(*integer),
            Token::Float(float) => Datum::Float(*float),
            Token::Text(text) => Datum::Text(text.as_str().into()),
            Token::Template(parts) => {
                self.tokens = rest;
                return self.template(parts);
            }
            Token::Name(_) | Token::Symbol("::") => return Ok((self.named()?, 2)),
            _ if self.eat("(") => {
                let inner = self.expression()?;
                return self.expect(")").map(|()| inner);
            }
            _ if self.eat("[") => return self.array(),
            _ => return Err(self.unexpected("a value")),
        };
        self.tokens = rest;
        match (literal, self.tokens.first()) {
            // Texts side by side are one.
            (Datum::Text(first), Some(Token::Text(_))) => {
                let mut joined = first.to_string();
                while let [Token::Text(next), rest @ ..] = self.tokens {
                    joined += next;
                    self.tokens = rest;
                }
                Ok((Expr::Literal(Datum::Text(joined.into())), 1))
            }
            (literal, _) => Ok((Expr::Literal(literal), 1)),
        }
    }

    /// A list of numbers from 0 to 255 is a byte array.
    fn array(&mut self) -> Parsed {
        let (items, depth) = self.list("]")?;
        let byte = |item: &Expr| match item {
            Expr::Literal(Datum::Integer(number)) => u8::try_from(*number).ok(),
            _ => None,
        };
        match items.iter().map(byte).collect() {
            Some(bytes) => Ok((Expr::Literal(Datum::Bytes(bytes)), 1)),
            None => above(Expr::Array(items), depth),
        }
    }

    fn template(&mut self, parts: &[(String, &str)]) -> Parsed {
        let (mut pieces, mut deepest) = (Vec::new(), 0);
        for (text, source) in parts {
            pieces.push(Expr::Literal(Datum::Text(text.as_str().into())));
            if !source.is_empty() {
                let (expr, depth) = within(source, self.names, self.nesting)?;
                pieces.push(expr);
                deepest = deepest.max(depth);
            }
        }
        above(Expr::Join(pieces), deepest)
    }

    fn named(&mut self) -> Result<Expr, String> {
        let this = || Expr::Special(Special::This);
        let path = self.path()?;
        Ok(match path[..] {
            ["true"] => Expr::Literal(Datum::Bool(true)),
            ["false"] => Expr::Literal(Datum::Bool(false)),
            ["_"] => Expr::Special(Special::Element),
            ["_index"] => Expr::Special(Special::Index),
            ["_root"] => Expr::Special(Special::Root),
            ["_sizeof"] => Expr::SizeOfType(self.names.this(), 8),
            [name @ ("_io" | "_parent")] => self.dot(this(), name)?,
            [name @ ("sizeof" | "bitsizeof")] if self.eat("<") => {
                self.size_of(if name == "sizeof" { 8 } else { 1 })?
            }
            [name] => match (self.names.own(name), self.tokens) {
                (Some(_), [Token::Symbol("."), Token::Name("_sizeof"), ..]) => {
                    self.dot(this(), name)?
                }
                (Some(place), _) => Expr::Own(place),
                (None, _) => return Err(format!("this type has no field {}", quote(name))),
            },
            _ => Expr::Literal(
                self.names
                    .enum_value(&path)
                    .ok_or_else(|| format!("{} is no enum's value", quote(path.join("::"))))?,
            ),
        })
    }

    fn size_of(&mut self, unit_bits: u64) -> Result<Expr, String> {
        let path = self.path()?;
        self.expect(">")?;
        if let Some(id) = self.names.type_at(&path) {
            return Ok(Expr::SizeOfType(id, unit_bits));
        }
        let name = path.join("::");
        let width = name[1..]
            .trim_end_matches(['b', 'l', 'e'])
            .parse::<u8>()
            .map(u64::from);
        let bits = match (&name[..1], width) {
            ("u" | "s" | "f", Ok(bytes)) => bytes * 8,
            ("b", Ok(bits)) => bits,
            _ => return Err(format!("there is no type {}", quote(name))),
        };
        Ok(Expr::Literal(Datum::Integer(
            bits.div_ceil(unit_bits).into(),
        )))
    }
}
