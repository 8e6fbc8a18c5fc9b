//! Evaluates expressions.

use std::cmp::Ordering;
use std::sync::Arc;

use super::read::BYTES_PER_STEP;
use super::{Context, Fault, Machine, Outcome, fault, operators};
use crate::kaitai::expr::{Binary, Expr, Method, Property, Special};
use crate::kaitai::spec::{Datum, Placed, Span, Symbol};

impl Machine<'_> {
    pub(super) fn holds(&mut self, expr: &Expr, context: Context) -> Outcome<bool> {
        self.eval(expr, context)?.truth()
    }

    pub(super) fn integer(&mut self, expr: &Expr, context: Context) -> Outcome<i128> {
        self.eval(expr, context)?.integer()
    }

    /// A size, a position or an index.
    pub(super) fn amount(&mut self, expr: &Expr, context: Context) -> Outcome<usize> {
        let number = self.integer(expr, context)?;
        let amount = i32::try_from(number)
            .ok()
            .and_then(|number| number.try_into().ok());
        amount.ok_or_else(|| Fault::new(format!("{number} is not a size or position")))
    }

    pub(super) fn eval(&mut self, expr: &Expr, context: Context) -> Outcome<Datum> {
        self.step(1)?;
        if self.depth >= super::MAX_DEPTH {
            return Err(Fault::limit("nests too deep"));
        }
        self.depth += 1;
        // Each arm is a call, to keep this frame small.
        let datum = match expr {
            Expr::Literal(datum) => Ok(datum.clone()),
            Expr::Own(place) => self.using(context.object, *place),
            Expr::Binary(operator, sides) => self.binary(*operator, sides, context),
            Expr::If(parts) => self.branch(parts, context),
            Expr::Dot(left, symbol, property) => self.dot(left, *symbol, *property, context),
            other => self.rarer(other, context),
        };
        self.depth -= 1;
        datum
    }

    /// A member's datum. Its bits count as used, unless only a part of it may be.
    fn using(&mut self, object: usize, place: usize) -> Outcome<Datum> {
        self.member(object, place).map(|placed| self.note(placed))
    }

    fn note(&mut self, placed: Placed) -> Datum {
        if !matches!(placed.datum, Datum::Object(_) | Datum::Array(_)) {
            self.used = self.used.join(placed.span);
        }
        placed.datum
    }

    fn branch(
        &mut self,
        [condition, then, otherwise]: &[Expr; 3],
        context: Context,
    ) -> Outcome<Datum> {
        let taken = if self.holds(condition, context)? {
            then
        } else {
            otherwise
        };
        self.eval(taken, context)
    }

    fn binary(
        &mut self,
        operator: Binary,
        [left, right]: &[Expr; 2],
        context: Context,
    ) -> Outcome<Datum> {
        let left = self.eval(left, context)?;
        if matches!(operator, Binary::And | Binary::Or) && left.truth()? == (operator == Binary::Or)
        {
            return Ok(left);
        }
        let right = self.eval(right, context)?;
        self.charge(left.length() + right.length())?;
        operators::binary(operator, left, right)
    }

    /// Accounts for going through text, bytes or an array, and for a result of that size.
    fn charge(&mut self, length: usize) -> Outcome<()> {
        self.step(length / BYTES_PER_STEP)?;
        self.allocate(length)
    }

    fn dot(
        &mut self,
        left: &Expr,
        symbol: Option<Symbol>,
        property: Option<Property>,
        context: Context,
    ) -> Outcome<Datum> {
        let left = self.eval(left, context)?;
        if let (Datum::Object(object), Some(symbol)) = (&left, symbol)
            && let Some(place) = self.type_of(*object).place_of(symbol)
        {
            return self.using(*object, place);
        }
        match property {
            Some(property) => self.property(left, property),
            None => fault("it uses a field that this packet does not have"),
        }
    }

    fn property(&mut self, of: Datum, property: Property) -> Outcome<Datum> {
        let count = |count: usize| Datum::Integer(count as i128);
        Ok(match (property, &of) {
            (Property::Root, Datum::Object(_)) => Datum::Object(Self::ROOT),
            (Property::Parent, Datum::Object(id)) => self.objects[*id]
                .parent
                .map_or(Datum::Absent, Datum::Object),
            (Property::Io, Datum::Object(id)) => Datum::Stream(self.objects[*id].stream),
            (Property::Size, Datum::Stream(id)) => count(self.streams[*id].len()),
            (Property::Position, Datum::Stream(id)) => count(self.streams[*id].cursor.position),
            (Property::IsAtEnd, Datum::Stream(id)) => Datum::Bool(self.streams[*id].is_at_end()),
            (Property::Size, Datum::Bytes(_) | Datum::Array(_)) => count(of.length()),
            (Property::First, _) => self.element(&of, 0)?,
            (Property::Last, _) => self.element(&of, of.length().wrapping_sub(1))?,
            (Property::Min, _) => self.extreme(&of, Ordering::Less)?,
            (Property::Max, _) => self.extreme(&of, Ordering::Greater)?,
            _ => {
                self.charge(of.length())?;
                operators::property(&of, property)?
            }
        })
    }

    fn element(&mut self, of: &Datum, index: usize) -> Outcome<Datum> {
        let element = match of {
            Datum::Array(elements) => elements
                .get(index)
                .map(|element| self.note(element.clone())),
            Datum::Bytes(bytes) => bytes.get(index).map(|byte| Datum::Integer((*byte).into())),
            _ => return operators::mismatch(of),
        };
        element.ok_or_else(|| {
            Fault::new(format!(
                "an index is past the end of {} elements",
                of.length()
            ))
        })
    }

    fn extreme(&mut self, of: &Datum, wanted: Ordering) -> Outcome<Datum> {
        let mut best = self.element(of, 0)?;
        for index in 1..of.length() {
            let element = self.element(of, index)?;
            self.step(1 + element.length() / BYTES_PER_STEP)?;
            if element.compare(&best) == Some(wanted) {
                best = element;
            }
        }
        Ok(best)
    }

    fn rarer(&mut self, expr: &Expr, context: Context) -> Outcome<Datum> {
        match expr {
            Expr::Special(special) => special_value(*special, context),
            Expr::Unary(operator, operand) => {
                operators::unary(*operator, self.eval(operand, context)?)
            }
            Expr::Index(parts) => self.index(parts, context),
            Expr::Method(of, method, arguments) => self.method(of, *method, arguments, context),
            Expr::Array(items) => self.array(items, context),
            Expr::Join(parts) => self.join(parts, context),
            Expr::ToBytes(of) | Expr::ToArray(of) => {
                self.cast(of, matches!(expr, Expr::ToBytes(_)), context)
            }
            Expr::SizeOfType(id, unit_bits) => fixed_size(self.spec.types[*id].bits, *unit_bits),
            Expr::SizeOfMember(owner, symbol) => self.size_of(owner, *symbol, context),
            _ => self.eval(expr, context),
        }
    }

    fn index(&mut self, [of, index]: &[Expr; 2], context: Context) -> Outcome<Datum> {
        let of = self.eval(of, context)?;
        // Which element it is does not make the index's own bits a part of the value.
        let used = self.used;
        let index = self.amount(index, context)?;
        self.used = used;
        self.element(&of, index)
    }

    fn method(
        &mut self,
        of: &Expr,
        method: Method,
        arguments: &[Expr],
        context: Context,
    ) -> Outcome<Datum> {
        let of = self.eval(of, context)?;
        self.charge(of.length() * 2)?;
        let mut numbers = [0; 2];
        if !matches!(method, Method::Decode(_)) {
            for (number, argument) in numbers.iter_mut().zip(arguments) {
                *number = self.amount(argument, context)?;
            }
        }
        operators::method(&of, method, numbers)
    }

    fn array(&mut self, items: &[Expr], context: Context) -> Outcome<Datum> {
        self.allocate(items.len() * size_of::<Placed>())?;
        let mut elements = Vec::with_capacity(items.len());
        for item in items {
            let datum = self.eval(item, context)?;
            // Arrays inside arrays could be made as deep as the packet is long.
            if let Datum::Array(inner) = &datum
                && inner
                    .iter()
                    .any(|element| matches!(element.datum, Datum::Array(_)))
            {
                return fault("arrays nested three deep are not supported");
            }
            self.step(datum.length())?;
            elements.push(unplaced(datum));
        }
        Ok(Datum::Array(Arc::new(elements)))
    }

    fn join(&mut self, parts: &[Expr], context: Context) -> Outcome<Datum> {
        let mut text = String::new();
        for part in parts {
            let part = self.eval(part, context)?.spelt()?;
            self.charge(part.len())?;
            text += &part;
        }
        Ok(Datum::Text(text.into()))
    }

    fn cast(&mut self, of: &Expr, to_bytes: bool, context: Context) -> Outcome<Datum> {
        let of = self.eval(of, context)?;
        self.charge(of.length() * size_of::<Placed>())?;
        Ok(match of {
            Datum::Array(elements) if to_bytes => {
                let bytes = elements
                    .iter()
                    .map(|element| Ok(element.datum.integer()? as u8));
                Datum::Bytes(bytes.collect::<Outcome<_>>()?)
            }
            Datum::Bytes(bytes) if !to_bytes => {
                let elements = bytes
                    .iter()
                    .map(|byte| unplaced(Datum::Integer((*byte).into())));
                Datum::Array(Arc::new(elements.collect()))
            }
            same => same,
        })
    }

    fn size_of(&mut self, owner: &Expr, symbol: Symbol, context: Context) -> Outcome<Datum> {
        let kind = match self.eval(owner, context)? {
            Datum::Object(object) => self.type_of(object),
            other => return operators::mismatch(&other),
        };
        let member = kind.place_of(symbol).map(|place| &kind.members[place]);
        fixed_size(member.and_then(|member| self.spec.bits_of(member)), 8)
    }
}

fn unplaced(datum: Datum) -> Placed {
    Placed {
        datum,
        span: Span::default(),
    }
}

fn special_value(special: Special, context: Context) -> Outcome<Datum> {
    let datum = match special {
        Special::This => Some(Datum::Object(context.object)),
        Special::Root => Some(Datum::Object(Machine::ROOT)),
        Special::Index => context.index.map(|index| Datum::Integer(index as i128)),
        Special::Element => context.element.cloned(),
    };
    datum.ok_or_else(|| Fault::new("`_` and `_index` have no meaning here"))
}

fn fixed_size(bits: Option<u64>, unit_bits: u64) -> Outcome<Datum> {
    let size = bits.map(|bits| Datum::Integer(bits.div_ceil(unit_bits).into()));
    size.ok_or_else(|| Fault::new("`sizeof` needs a size that is the same in every packet"))
}
