//! What an entry inherits from the groups around it.

use std::sync::Arc;

use super::names::Branch;
use super::table::{Item, Result, Table};
use crate::bits::Packing;
use crate::codec::Codec;
use crate::{BitOrder, ByteOrder};

#[derive(Clone)]
pub(super) struct Context {
    pub packing: Packing,
    pub has_byte_order: bool,
    pub has_bit_order: bool,
    pub ascii: bool,
    /// Set by this entry itself; it is not inherited.
    pub codec: Option<Codec>,
    /// What comes before its name, such as `eps.`.
    pub scope: String,
    pub heading: String,
    pub branch: Branch,
    pub conditional: bool,
    pub unconfirmed: bool,
    /// The labels of the items of each array around it.
    pub items: Vec<Arc<[String]>>,
    pub depth: usize,
    /// Where it begins, in bits from the start of the record, while that is the same in every payload.
    pub offset: Option<usize>,
}

impl Context {
    pub fn top(packing: Packing) -> Self {
        Self {
            packing,
            has_byte_order: false,
            has_bit_order: false,
            ascii: false,
            codec: None,
            scope: String::new(),
            heading: String::new(),
            branch: Branch::new(),
            conditional: false,
            unconfirmed: false,
            items: Vec::new(),
            depth: 0,
            offset: Some(0),
        }
    }

    /// This context with the settings that `table` overrides.
    pub fn inherit(&self, table: &mut Table) -> Result<Self> {
        let mut own = self.clone();
        let encodings = [
            ("binary", (false, None)),
            ("hex", (true, None)),
            ("base64", (false, Some(Codec::Base64))),
            ("ascii85", (false, Some(Codec::Ascii85))),
        ];
        let (hex, codec) = table
            .get("encoding", |item| item.choice(&encodings))?
            .unzip();
        own.codec = codec.flatten();
        own.unconfirmed = table
            .get("unconfirmed", Item::boolean)?
            .unwrap_or(self.unconfirmed);
        let byte_order = table.get("byte_order", |item| {
            item.choice(&[("little", ByteOrder::Little), ("big", ByteOrder::Big)])
        })?;
        let bit_order = table.get("bit_order", |item| {
            item.choice(&[("msb", BitOrder::MsbFirst), ("lsb", BitOrder::LsbFirst)])
        })?;
        own.packing = Packing {
            hex: hex.unwrap_or(self.packing.hex),
            byte_order: byte_order.or(self.packing.byte_order),
            bit_order: bit_order.unwrap_or(self.packing.bit_order),
            ..self.packing
        };
        own.has_byte_order |= byte_order.is_some();
        own.has_bit_order |= bit_order.is_some();
        own.ascii = table.get("ascii", Item::boolean)?.unwrap_or(self.ascii);
        Ok(own)
    }
}
