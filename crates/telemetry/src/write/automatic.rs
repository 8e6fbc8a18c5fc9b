//! Lengths, counts and checksums: their room is kept, and they are filled in once they are known.

use std::ops::Range;
use std::sync::Arc;

use super::Writer;
use super::input::Input;
use crate::bits::HexRun;
use crate::calibration::{Counts, solve};
use crate::expr::Expr;
use crate::layout::{MAX_PAYLOAD_BYTES, Role};
use crate::read::checksum_of;
use crate::{Kind, Value};

pub(super) struct Pending<'f> {
    input: Input<'f>,
    name: Arc<str>,
    scope: String,
    bits: Range<usize>,
    hex_run: HexRun,
}

impl<'f> Writer<'f> {
    pub(super) fn reserve(&mut self, input: Input<'f>, name: Arc<str>) {
        let (start, hex_run) = (self.position, self.hex_run);
        self.prompt(input.node, &name, Kind::Automatic, 0.into());
        if let Err(message) = self.put_raw(input, &0.into()) {
            self.problem(&name, message);
        }
        let (scope, bits) = (self.env.scope.clone(), start..self.position);
        self.env.spans.push((name.clone(), bits.clone()));
        self.pending.push(Pending {
            input,
            name,
            scope,
            bits,
            hex_run,
        });
    }

    /// The place in `pending` of the field that `name` means here.
    pub(super) fn pending_index(&self, name: &str) -> Option<usize> {
        let found = self
            .env
            .find(name, self.pending.iter().rev(), |pending| &pending.name)?;
        self.pending
            .iter()
            .rposition(|pending| pending.bits == found.bits)
    }

    /// Fills in the field that `formula` uses, such that the formula gives `amount`.
    pub(super) fn solve(&mut self, formula: &Expr, amount: usize) {
        let Some(name) = formula.sole_name() else {
            return;
        };
        let is_length_field =
            |index: &usize| matches!(self.pending[*index].input.scalar.role, Role::Value);
        let Some(index) = self.pending_index(name).filter(is_length_field) else {
            return;
        };
        let pending = self.pending.remove(index);
        let result = |value| formula.number_given(&[name], value, &self.env).ok();
        let counts = Counts {
            min: 0.0,
            max: 8.0 * MAX_PAYLOAD_BYTES as f64,
            whole: true,
        };
        // Most such formulas are the bare name.
        let exact = |value: &f64| result(*value) == Some(amount as f64);
        let value = Some(amount as f64)
            .filter(exact)
            .or_else(|| solve(result, amount as f64, counts).filter(exact));
        let raw = value.ok_or_else(|| format!("no value of it stands for {amount}"));
        let raw =
            raw.and_then(|value| pending.input.raw_for(&Value::from_number(value), &self.env));
        self.patch(pending, raw);
    }

    fn patch(&mut self, pending: Pending<'f>, raw: Result<Value, String>) {
        let resume = (self.position, self.hex_run);
        (self.position, self.hex_run) = (pending.bits.start, pending.hex_run);
        match raw.and_then(|raw| self.put_raw(pending.input, &raw).map(|()| raw)) {
            Ok(raw) => {
                let field = pending.input.scalar.field(
                    pending.input.node,
                    pending.name,
                    raw,
                    &mut self.env,
                );
                self.remember(field, pending.bits.start);
            }
            Err(message) => self.problem(&pending.name, message),
        }
        (self.position, self.hex_run) = resume;
    }

    /// Fills in all that is left: lengths first, since checksums cover them.
    pub(super) fn fill_in(&mut self) {
        let is_checksum =
            |pending: &Pending| matches!(pending.input.scalar.role, Role::Checksum(..));
        let (checksums, lengths): (Vec<_>, Vec<_>) = self.pending.drain(..).partition(is_checksum);
        let outer = self.env.scope.clone();
        for pending in lengths.into_iter().chain(checksums) {
            self.env.scope.clone_from(&pending.scope);
            let raw = self.automatic_raw(&pending);
            self.patch(pending, raw);
        }
        self.env.scope = outer;
    }

    fn automatic_raw(
        &self,
        Pending {
            input, name, bits, ..
        }: &Pending,
    ) -> Result<Value, String> {
        let (Role::Length(span) | Role::Checksum(_, span)) = &input.scalar.role else {
            // What it measures is absent from this payload.
            return self
                .values
                .get(name)
                .map_or(Ok(0.into()), |value| input.raw_for(value, &self.env));
        };
        let covered = self.env.resolve(span, input.node, bits, self.payload.len());
        let covered = &self.payload[covered.ok_or("it refers to bytes that are not there")?];
        match &input.scalar.role {
            Role::Checksum(checksum, _) => {
                Ok((checksum_of(checksum.methods[0].1, covered, input.node)? as i128).into())
            }
            _ => input.raw_for(
                &(covered.len() / input.node.packing.stride()).into(),
                &self.env,
            ),
        }
    }
}
