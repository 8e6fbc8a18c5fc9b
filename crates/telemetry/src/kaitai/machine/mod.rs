//! Runs a [`Spec`] on one packet, within fixed limits of depth, steps and memory.

mod eval;
mod operators;
mod read;
mod stream;

use std::fmt;

use super::spec::{Datum, Member, Placed, Span, Spec, Type};
use crate::ByteOrder;
use crate::layout::MAX_PAYLOAD_BYTES;
use stream::Stream;

/// Fields read and operators applied for one packet: some tens of milliseconds.
const MAX_STEPS: usize = 1_000_000;
const MAX_MEMORY_BYTES: usize = 16 * 1024 * 1024;
/// Levels of expressions, instances and types inside one another. It fits a 1 MB stack unoptimised.
const MAX_DEPTH: usize = 256;
/// Reading a member takes this many levels' worth of stack.
const MEMBER_DEPTH: usize = 5;

/// Why a packet cannot be read. It is boxed to keep results small.
#[derive(Debug)]
pub(super) struct Fault(Box<Cause>);

#[derive(Debug)]
struct Cause {
    message: String,
    /// The innermost member that was being read, and its line.
    member: Option<(String, usize)>,
    is_limit: bool,
}

pub(super) type Outcome<T> = Result<T, Fault>;

pub(super) struct Machine<'s> {
    pub spec: &'s Spec,
    objects: Vec<Object<'s>>,
    /// Each object's members, side by side.
    slots: Vec<Slot>,
    streams: Vec<Stream>,
    /// The bits of the packet that the current value instance has used.
    used: Span,
    steps_left: usize,
    memory_left: usize,
    depth: usize,
}

#[derive(Clone, Copy)]
struct Object<'s> {
    kind: &'s Type,
    first_slot: usize,
    parent: Option<usize>,
    stream: usize,
    /// Where the packet decides it.
    order: Option<ByteOrder>,
}

#[derive(Clone)]
enum Slot {
    Unread,
    /// An instance that is being worked out.
    Busy,
    Read(Placed),
}

/// Where an expression is evaluated.
#[derive(Clone, Copy)]
struct Context<'e> {
    object: usize,
    index: Option<usize>,
    element: Option<&'e Datum>,
}

impl Context<'_> {
    fn of(object: usize) -> Self {
        Self {
            object,
            index: None,
            element: None,
        }
    }
}

impl Fault {
    fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Cause {
            message: message.into(),
            member: None,
            is_limit: false,
        }))
    }

    fn limit(what: &str) -> Self {
        let mut fault = Self::new(format!("the file {what} for one packet"));
        fault.0.is_limit = true;
        fault
    }

    fn within(mut self, member: &Member) -> Self {
        self.0
            .member
            .get_or_insert_with(|| (member.id.clone(), member.line));
        self
    }

    /// Whether it is the file that asks too much, rather than the packet that does not fit.
    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }
}

fn fault<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Fault::new(message))
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.member {
            Some((id, line)) => write!(f, "`{id}` (line {line}): {}", self.0.message),
            None => self.0.message.fmt(f),
        }
    }
}

impl<'s> Machine<'s> {
    /// The object that the whole packet is.
    pub const ROOT: usize = 0;

    /// Reads the file's `seq`. Instances are worked out when they are asked for.
    pub fn run(spec: &'s Spec, packet: &[u8]) -> Outcome<Self> {
        if packet.len() > MAX_PAYLOAD_BYTES {
            return fault(format!(
                "wrong length: expected at most {MAX_PAYLOAD_BYTES} bytes, got {}",
                packet.len()
            ));
        }
        let mut machine = Self {
            spec,
            objects: Vec::with_capacity(16),
            slots: Vec::with_capacity(128),
            streams: vec![Stream::whole(packet)],
            used: Span::default(),
            steps_left: MAX_STEPS,
            memory_left: MAX_MEMORY_BYTES,
            depth: 0,
        };
        let root = Object {
            kind: &spec.types[0],
            first_slot: 0,
            parent: None,
            stream: 0,
            order: None,
        };
        machine.object(root, Vec::new()).map(|_| machine)
    }

    pub fn step(&mut self, steps: usize) -> Outcome<()> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        match self.steps_left {
            0 => Err(Fault::limit("takes too many steps")),
            _ => Ok(()),
        }
    }

    /// Accounts for memory that is about to be taken. None is given back before the packet is done.
    pub fn allocate(&mut self, bytes: usize) -> Outcome<()> {
        self.memory_left = self.memory_left.saturating_sub(bytes);
        match self.memory_left {
            0 => Err(Fault::limit("needs too much memory")),
            _ => Ok(()),
        }
    }

    /// Runs `part` so many levels deeper, as one step.
    pub fn deeper<T>(
        &mut self,
        levels: usize,
        part: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.step(1)?;
        if self.depth + levels > MAX_DEPTH {
            return Err(Fault::limit("nests too deep"));
        }
        self.depth += levels;
        let outcome = part(self);
        self.depth -= levels;
        outcome
    }

    pub fn type_of(&self, object: usize) -> &'s Type {
        self.objects[object].kind
    }

    /// An object's member by its place. An instance is worked out the first time.
    pub fn member(&mut self, object: usize, place: usize) -> Outcome<Placed> {
        let Object {
            kind, first_slot, ..
        } = self.objects[object];
        match &self.slots[first_slot + place] {
            Slot::Read(placed) => Ok(placed.clone()),
            Slot::Unread if place >= kind.instances => {
                self.slots[first_slot + place] = Slot::Busy;
                let outcome = self.fill(object, place);
                if outcome.is_err() {
                    self.slots[first_slot + place] = Slot::Unread;
                }
                outcome.and_then(|()| self.member(object, place))
            }
            Slot::Unread => fault(format!(
                "`{}` is used before it is read",
                kind.members[place].id
            )),
            Slot::Busy => fault(format!("`{}` depends on itself", kind.members[place].id)),
        }
    }
}
