//! Reads objects and their members from streams.

use std::sync::Arc;

use super::stream::{MAX_INTEGER_BITS, Stream};
use super::{Context, Fault, MEMBER_DEPTH, Machine, Object, Outcome, Slot, fault};
use crate::ByteOrder;
use crate::kaitai::expr::Expr;
use crate::kaitai::process::{Process, Routine};
use crate::kaitai::spec::{
    Datum, Endian, Extent, Kind, Layout, Member, Number, Placed, Repeat, Span, Switch, TypeId,
};

/// Bytes that are scanned or copied in one step.
pub(super) const BYTES_PER_STEP: usize = 16;
const MAX_INFLATED_BYTES: usize = 1024 * 1024;

impl<'s> Machine<'s> {
    /// Makes an object and reads its `seq`.
    pub(super) fn object(
        &mut self,
        mut object: Object<'s>,
        arguments: Vec<Placed>,
    ) -> Outcome<usize> {
        let (id, kind) = (self.objects.len(), object.kind);
        self.allocate(size_of::<Object>() + kind.members.len() * size_of::<Slot>())?;
        object.first_slot = self.slots.len();
        self.slots.extend(arguments.into_iter().map(Slot::Read));
        self.slots
            .resize(object.first_slot + kind.members.len(), Slot::Unread);
        self.objects.push(object);
        if let Endian::Switch(switch) = &kind.endian {
            self.objects[id].order = self.case(switch, Context::of(id))?.copied();
        }
        (kind.parameters..kind.instances).try_for_each(|place| self.fill(id, place))?;
        Ok(id)
    }

    /// Reads or works out one member, and puts it in its slot.
    pub(super) fn fill(&mut self, object: usize, place: usize) -> Outcome<()> {
        let member = &self.objects[object].kind.members[place];
        let (slot, context) = (self.objects[object].first_slot + place, Context::of(object));
        let outer = std::mem::take(&mut self.used);
        let placed = self.deeper(MEMBER_DEPTH, |machine| {
            match (&member.condition, &member.value) {
                (Some(condition), _) if !machine.holds(condition, context)? => {
                    Ok(Placed::default())
                }
                (_, Some(value)) => machine.computed(member, value, context),
                _ => machine.positioned(member, slot, context),
            }
        });
        self.used = outer;
        self.slots[slot] = Slot::Read(placed.map_err(|fault| fault.within(member))?);
        Ok(())
    }

    fn computed(&mut self, member: &Member, value: &Expr, context: Context) -> Outcome<Placed> {
        self.used = Span::default();
        let datum = with_enum(self.eval(value, context)?, member);
        Ok(Placed {
            datum,
            span: self.used,
        })
    }

    /// Reads a member, in another stream or at another position if it says so.
    fn positioned(&mut self, member: &'s Member, slot: usize, context: Context) -> Outcome<Placed> {
        let stream = match member
            .layout
            .io
            .as_ref()
            .map(|io| self.eval(io, context))
            .transpose()?
        {
            Some(Datum::Stream(stream)) => stream,
            Some(_) => return fault("its `io` is not a stream"),
            None => self.objects[context.object].stream,
        };
        let Some(position) = &member.layout.pos else {
            return self.repeated(member, slot, stream, context);
        };
        let position = self.amount(position, context)?;
        let before = self.streams[stream].cursor;
        self.streams[stream].seek(position);
        let placed = self.repeated(member, slot, stream, context);
        self.streams[stream].cursor = before;
        placed
    }

    fn repeated(
        &mut self,
        member: &'s Member,
        slot: usize,
        stream: usize,
        context: Context,
    ) -> Outcome<Placed> {
        let Some(repeat) = &member.layout.repeat else {
            return self.once(member, stream, context);
        };
        let count = match repeat {
            Repeat::Count(count) => {
                self.integer(count, context)?.clamp(0, u32::MAX.into()) as usize
            }
            _ => usize::MAX,
        };
        // The array is in its slot as it grows, since its own expressions may use it.
        let empty = Datum::Array(Arc::default());
        self.slots[slot] = Slot::Read(Placed {
            datum: empty,
            span: Span::default(),
        });
        for index in 0..count {
            if matches!(repeat, Repeat::ToEnd) && self.streams[stream].is_at_end() {
                break;
            }
            let context = Context {
                index: Some(index),
                ..context
            };
            let element = self.once(member, stream, context)?;
            let datum = element.datum.clone();
            self.append(slot, element)?;
            if let Repeat::Until(condition) = repeat
                && self.holds(
                    condition,
                    Context {
                        element: Some(&datum),
                        ..context
                    },
                )?
            {
                break;
            }
        }
        match std::mem::replace(&mut self.slots[slot], Slot::Busy) {
            Slot::Read(array) => Ok(array),
            _ => Ok(Placed::default()),
        }
    }

    fn append(&mut self, slot: usize, element: Placed) -> Outcome<()> {
        let mut copied = 1;
        if let Slot::Read(Placed {
            datum: Datum::Array(elements),
            span,
        }) = &mut self.slots[slot]
        {
            copied += if Arc::strong_count(elements) > 1 {
                elements.len()
            } else {
                0
            };
            *span = span.join(element.span);
            Arc::make_mut(elements).push(element);
        }
        self.allocate(copied * size_of::<Placed>())?;
        self.step(1)
    }

    /// Reads one element, and checks it against `valid` and `contents`.
    fn once(&mut self, member: &'s Member, stream: usize, context: Context) -> Outcome<Placed> {
        let layout = &*member.layout;
        let is_bounded = !matches!(layout.extent, Extent::Natural) || layout.terminator.is_some();
        let kind = match &layout.kind {
            Kind::Switch(switch) => match self.case(switch, context)? {
                Some(kind) => kind,
                None if is_bounded => &Kind::Bytes,
                None => return Ok(Placed::default()),
            },
            kind => kind,
        };
        let mut placed = match kind {
            Kind::Number(number, width, order) => {
                self.number(*number, *width, *order, stream, context)?
            }
            Kind::Bits(width, order) => self.bit_field(*width, *order, member, stream)?,
            Kind::Object(id, arguments) => {
                let own = match is_bounded {
                    true => self.substream(layout, stream, context)?,
                    false => stream,
                };
                self.child(*id, arguments, layout, own, context)?
            }
            _ => self.text_or_bytes(kind, layout, stream, context)?,
        };
        placed.datum = with_enum(placed.datum, member);
        self.validate(layout, &placed.datum, context)?;
        Ok(placed)
    }

    fn validate(&mut self, layout: &Layout, datum: &Datum, context: Context) -> Outcome<()> {
        let mut is_valid = !layout.must_be_in_enum
            || matches!(datum, Datum::Enum(id, number) if self.spec.enums[*id].contains_key(number));
        for check in &layout.checks {
            is_valid = is_valid
                && self.holds(
                    check,
                    Context {
                        element: Some(datum),
                        ..context
                    },
                )?;
        }
        match is_valid {
            true => Ok(()),
            false => fault(format!(
                "{} is not a value that the file allows",
                datum.quoted()
            )),
        }
    }

    fn case<'t, T>(&mut self, switch: &'t Switch<T>, context: Context) -> Outcome<Option<&'t T>> {
        let on = self.eval(&switch.on, context)?;
        for (key, case) in &switch.cases {
            let key = self.eval(key, context)?;
            self.step(key.length() / BYTES_PER_STEP)?;
            if on.equals(&key) {
                return Ok(Some(case));
            }
        }
        Ok(switch.otherwise.as_ref())
    }

    fn number(
        &mut self,
        number: Number,
        width: usize,
        order: Option<ByteOrder>,
        stream: usize,
        context: Context,
    ) -> Outcome<Placed> {
        let order = order.or(self.objects[context.object].order);
        let order = order.ok_or_else(|| Fault::new("no case of `endian` fits"))?;
        let stream = &mut self.streams[stream];
        let bytes = stream.take(width)?;
        let push = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        let word = match order {
            ByteOrder::Big => stream.bytes()[bytes.clone()].iter().fold(0, push),
            ByteOrder::Little => stream.bytes()[bytes.clone()].iter().rev().fold(0, push),
        };
        let spare = 64 - 8 * width;
        let datum = match number {
            Number::Unsigned => Datum::Integer(word.into()),
            Number::Signed => Datum::Integer(((word << spare) as i64 >> spare).into()),
            Number::Float if width == 4 => Datum::Float(f32::from_bits(word as u32).into()),
            Number::Float => Datum::Float(f64::from_bits(word)),
        };
        Ok(Placed {
            datum,
            span: stream.span(bytes.start * 8..bytes.end * 8, false),
        })
    }

    fn bit_field(
        &mut self,
        width: u32,
        order: ByteOrder,
        member: &Member,
        stream: usize,
    ) -> Outcome<Placed> {
        self.step(width as usize / 64)?;
        let stream = &mut self.streams[stream];
        let start = stream.bit_position();
        let datum = match width {
            1 if member.enumeration.is_none() => Datum::Bool(stream.bits(1, order)? == 1),
            ..=MAX_INTEGER_BITS => Datum::Integer(stream.bits(width, order)?),
            // Fields so wide are filler or raw data.
            _ => {
                let widths = (0..width).step_by(8).map(|done| (width - done).min(8));
                let bytes = widths.map(|bits| Ok(stream.bits(bits, order)? as u8));
                Datum::Bytes(bytes.collect::<Outcome<_>>()?)
            }
        };
        let span = stream.span(start..stream.bit_position(), order == ByteOrder::Little);
        Ok(Placed { datum, span })
    }

    fn text_or_bytes(
        &mut self,
        kind: &Kind,
        layout: &Layout,
        stream: usize,
        context: Context,
    ) -> Outcome<Placed> {
        let own = self.delimited(layout, stream, context)?;
        self.allocate(own.len() * 2)?;
        let datum = match kind {
            Kind::Text(encoding) => Datum::Text(
                encoding
                    .decode(own.bytes())
                    .ok_or_else(|| Fault::new("its bytes are not text in its encoding"))?,
            ),
            _ => Datum::Bytes(own.bytes().into()),
        };
        Ok(Placed {
            datum,
            span: own.span(0..own.len() * 8, false),
        })
    }

    fn substream(&mut self, layout: &Layout, stream: usize, context: Context) -> Outcome<usize> {
        let own = self.delimited(layout, stream, context)?;
        self.allocate(size_of::<Stream>())?;
        self.streams.push(own);
        Ok(self.streams.len() - 1)
    }

    fn child(
        &mut self,
        id: TypeId,
        arguments: &[Expr],
        layout: &Layout,
        stream: usize,
        context: Context,
    ) -> Outcome<Placed> {
        let kind = &self.spec.types[id];
        let mut values = Vec::new();
        for (argument, parameter) in arguments.iter().zip(&kind.members) {
            values.push(self.computed(parameter, argument, context)?);
        }
        let parent = match layout
            .parent
            .as_ref()
            .map(|parent| self.eval(parent, context))
            .transpose()?
        {
            Some(Datum::Object(parent)) => Some(parent),
            Some(_) => None,
            None => Some(context.object),
        };
        let (order, start) = (
            self.objects[context.object].order,
            self.streams[stream].bit_position(),
        );
        let datum = Datum::Object(self.object(
            Object {
                kind,
                first_slot: 0,
                parent,
                stream,
                order,
            },
            values,
        )?);
        let stream = &self.streams[stream];
        Ok(Placed {
            datum,
            span: stream.span(start..stream.bit_position(), false),
        })
    }

    /// Takes a member's bytes by its size or terminator, strips their padding, and processes them.
    fn delimited(&mut self, layout: &Layout, stream: usize, context: Context) -> Outcome<Stream> {
        let size = match &layout.extent {
            Extent::Size(size) => Some(self.amount(size, context)?),
            Extent::ToEnd => Some(self.streams[stream].left()),
            Extent::Natural => None,
        };
        self.step(size.unwrap_or(usize::MAX).min(self.streams[stream].left()) / BYTES_PER_STEP)?;
        let stream = &mut self.streams[stream];
        let bytes = match (size, &layout.terminator) {
            (None, Some(terminator)) => stream.take_until(terminator)?,
            (size, terminator) => {
                let bytes = stream.take(size.unwrap_or(0))?;
                let all = &stream.bytes()[bytes.clone()];
                let padding = all
                    .iter()
                    .rev()
                    .take_while(|byte| Some(**byte) == layout.pad)
                    .count();
                let ended = terminator.as_ref().and_then(|terminator| {
                    Some(
                        terminator.find(all)?
                            + if terminator.include {
                                terminator.mark.len()
                            } else {
                                0
                            },
                    )
                });
                bytes.start..bytes.start + ended.unwrap_or(all.len() - padding)
            }
        };
        let own = stream.part(bytes);
        match &layout.process {
            Some(process) => self.process(process, &own, context),
            None => Ok(own),
        }
    }

    fn process(&mut self, process: &Process, stream: &Stream, context: Context) -> Outcome<Stream> {
        let (mut key, mut numbers) = (Vec::new(), Vec::new());
        for argument in &process.arguments {
            match (self.eval(argument, context)?, process.routine) {
                (Datum::Bytes(bytes), Routine::Xor) => key.extend(bytes.iter().take(stream.len())),
                (Datum::Integer(byte), Routine::Xor) => key.push(byte as u8),
                (Datum::Integer(number), _) => numbers.push(number),
                _ => return fault("an argument of its `process` is of the wrong type"),
            }
        }
        if process.routine == Routine::Zlib {
            self.step(MAX_INFLATED_BYTES / BYTES_PER_STEP / 16)?;
        }
        let bytes = process
            .routine
            .apply(stream.bytes(), &key, &numbers, MAX_INFLATED_BYTES);
        let bytes = bytes.map_err(|wanted| Fault::new(format!("its bytes are not {wanted}")))?;
        self.allocate(bytes.len())?;
        Ok(stream.replaced(bytes))
    }
}

fn with_enum(datum: Datum, member: &Member) -> Datum {
    match (member.enumeration, datum) {
        (Some(id), Datum::Integer(number) | Datum::Enum(_, number)) => Datum::Enum(id, number),
        (_, datum) => datum,
    }
}
