//! The table of framings. Each is a file with its encoder beside its decoder.

mod ao40;
mod ax100;
mod ax100_rs;
mod ax25;
mod cc11xx;
mod ccsds;
mod fx25;
mod geoscan;
mod il2p;
mod mobitex;
mod row;
mod u482c;
mod usp;

pub use row::Framing;
pub(crate) use row::{Payload, Row, Synchronisation};

const TABLE: &[Row] = &[
    ax25::PLAIN,
    ax25::G3RUH,
    fx25::ROW,
    il2p::ROW,
    ax100::ROW,
    ax100_rs::ROW,
    u482c::ROW,
    usp::ROW,
    geoscan::ROW,
    cc11xx::ROW,
    ccsds::CONCATENATED,
    ccsds::REED_SOLOMON,
    ao40::ROW,
    mobitex::ROW,
];
