//! The parts of an AX.25 header that formats care about.

use beaconscope_ax25::{Address, FrameView, tnc2};

pub(crate) const UI_CONTROL: u8 = 0x03;
pub(crate) const NO_LAYER_3: u8 = 0xF0;

/// Who sent a payload, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The sender, such as `CX1SAT` or `N0CALL-7`.
    pub source: String,
    /// The addressee.
    pub destination: String,
    /// The repeaters.
    pub path: Vec<String>,
    /// The control byte.
    pub control: u8,
    /// The protocol identifier, in frames that have one.
    pub pid: Option<u8>,
}

impl Header {
    /// The header of a UI frame with no path.
    pub fn new(source: &str, destination: &str) -> Self {
        Self {
            source: source.into(),
            destination: destination.into(),
            path: Vec::new(),
            control: UI_CONTROL,
            pid: Some(NO_LAYER_3),
        }
    }

    /// Splits a frame, without its FCS, into header and payload. `None` if it has no header.
    pub fn split(frame: &[u8]) -> Option<(Self, &[u8])> {
        let view = FrameView::new(frame);
        let header = Self {
            source: view.source()?.to_string(),
            destination: view.destination()?.to_string(),
            path: tnc2::format_path(&view.path()),
            control: view.control()?.0,
            pid: view.pid(),
        };
        Some((header, view.info()))
    }

    /// The frame that has this header, less its path, if its addresses can be sent.
    pub(crate) fn frame(&self, payload: &[u8]) -> Option<Vec<u8>> {
        let address = |text: &str| text.replace("<0x00>", "").parse::<Address>().ok();
        let mut frame = address(&self.destination)?.to_bytes(false).to_vec();
        frame.extend(address(&self.source)?.to_bytes(true));
        frame.push(self.control);
        frame.extend(self.pid);
        frame.extend(payload);
        Some(frame)
    }
}
