//! A packet's layers in words and bytes, with one byte of the packet followed through them.

use beaconscope_modem::framing::{Layer, LayerBit, SpanKind, Step};

use crate::Packet;
use crate::words::count;

/// Up to eight bits of one kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The bits, the first in the highest place.
    pub value: u8,
    /// What they are for.
    pub kind: SpanKind,
    /// Whether one of them comes from the byte that is followed.
    pub is_followed: bool,
    /// Whether one of them is sent in a damaged byte.
    pub is_damaged: bool,
}

/// One step of the framing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    /// Its name.
    pub title: &'static str,
    /// What it does, and why.
    pub purpose: &'static str,
    /// Its size, and where the byte that is followed has got to.
    pub summary: String,
    /// What it gives.
    pub cells: Vec<Cell>,
}

/// The stages from the packet to the air, following the packet's byte at `followed`.
pub fn stages(packet: &Packet, followed: usize) -> Vec<Stage> {
    let (layers, mut is_followed) = (packet.layers(), Vec::new());
    let stage = |(layer, is_damaged): (&Layer, Vec<bool>)| {
        let follows = |(at, bit): (usize, &LayerBit)| match layer.step {
            Step::Packet => at / 8 == followed,
            _ => bit.origin.is_some_and(|origin| is_followed[origin]),
        };
        is_followed = layer.bits.iter().enumerate().map(follows).collect();
        let cells = cells(layer, &is_followed, &is_damaged);
        let (title, purpose) = describe(layer.step);
        let places = match cells.iter().filter(|cell| cell.is_followed).count() {
            0 => "has gone into a header".into(),
            1 => "is in one of them".into(),
            cells => format!("is spread over {cells} of them"),
        };
        let summary = format!(
            "{}. Byte {} of the packet {places}.",
            count(layer.bits.len().div_ceil(8), "byte"),
            followed + 1
        );
        Stage {
            title,
            purpose,
            summary,
            cells,
        }
    };
    layers.iter().zip(damage(packet)).map(stage).collect()
}

/// For each bit of each layer, whether it is sent in a damaged byte. The trail ends at a code that mixes bits.
fn damage(packet: &Packet) -> Vec<Vec<bool>> {
    let layers = packet.layers();
    let mut damage: Vec<_> = layers
        .iter()
        .map(|layer| vec![false; layer.bits.len()])
        .collect();
    let mut places: Vec<_> = packet.damaged_symbols().collect();
    for (layer, damage) in layers.iter().zip(&mut damage).rev() {
        places.retain(|place| *place < damage.len());
        places.iter().for_each(|place| damage[*place] = true);
        if matches!(layer.step, Step::Convolutional | Step::Hamming) {
            break;
        }
        places = places
            .iter()
            .filter_map(|place| layer.bits[*place].origin)
            .collect();
    }
    damage
}

fn cells(layer: &Layer, is_followed: &[bool], is_damaged: &[bool]) -> Vec<Cell> {
    let (spans, mut start) = (layer.bits.chunk_by(|bit, next| bit.kind == next.kind), 0);
    let cell = |bits: &[LayerBit]| {
        let places = start..start + bits.len();
        start = places.end;
        Cell {
            value: bits
                .iter()
                .fold(0, |byte, bit| byte << 1 | u8::from(bit.value)),
            kind: bits[0].kind,
            is_followed: is_followed[places.clone()].contains(&true),
            is_damaged: is_damaged[places].contains(&true),
        }
    };
    spans.flat_map(|span| span.chunks(8)).map(cell).collect()
}

fn describe(step: Step) -> (&'static str, &'static str) {
    match step {
        Step::Packet => (
            "Packet",
            "What the satellite has to say. A framing of a fixed size pads it with zeros.",
        ),
        Step::Header => (
            "Header",
            "A few bytes tell the receiver what follows, such as its length.",
        ),
        Step::Checksum => (
            "Checksum",
            "A CRC is worked out from the bytes and sent after them. It shows damage, but cannot mend it.",
        ),
        Step::Stuffing => (
            "Stuffing",
            "Each byte goes lowest bit first, and a 0 follows any five 1s, so that no data looks like a flag.",
        ),
        Step::ReedSolomon => (
            "Parity",
            "Reed-Solomon parity is added, and the bytes before it stay as they are. \
            Every two bytes of parity can mend one wrong byte.",
        ),
        Step::Hamming => (
            "Parity",
            "Each byte gets four bits of Hamming parity, which can mend one wrong bit among the twelve.",
        ),
        Step::Randomiser => (
            "Randomiser",
            "About half of the bits are inverted, in a pattern that the receiver knows. \
            A long run of zeros then has changes for its clock to follow.",
        ),
        Step::Convolutional => (
            "Convolutional code",
            "Each bit becomes two symbols, made from it and the six bits before it. \
            When noise spoils a symbol, its neighbours still tell what the bit was.",
        ),
        Step::SyncVector => (
            "Sync word",
            "A pattern that the receiver knows goes in front. \
            The interleaver will spread it through the frame, so that no fade can hide all of it.",
        ),
        Step::Interleaver => (
            "Interleaver",
            "The symbols are written into a table by rows and sent by columns. \
            A burst of damage on air then comes out as single errors, far apart, which the code can mend.",
        ),
        Step::Nrzi => (
            "NRZI",
            "A 0 is sent as a change and a 1 as none, so it does not matter if the receiver has the signal upside down.",
        ),
        Step::Scrambler => (
            "Scrambler",
            "Each symbol is mixed with those sent 12 and 17 places before it, which makes any data look like noise. \
            One error on air then becomes three.",
        ),
        _ => (
            "Frame",
            "A preamble lets the receiver find the clock, and a tail lets it finish. \
            A sync word or a flag marks the start, and a header may give the length.",
        ),
    }
}
