use alloc::vec::Vec;

use crate::{Address, Control, MAX_FRAME_LEN, MAX_REPEATERS, PID_NO_LAYER_3};

/// A frame as a value, to be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Whom it is for.
    pub destination: Address,
    /// Who sends it.
    pub source: Address,
    /// The repeaters that should pass it on, in order.
    pub path: Vec<Address>,
    /// The kind of frame.
    pub control: Control,
    /// The protocol identifier. Only I and UI frames have one.
    pub pid: Option<u8>,
    /// The payload.
    pub info: Vec<u8>,
}

/// Why a frame cannot be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// The path has this many repeaters.
    #[error("a path has at most {MAX_REPEATERS} repeaters, and this one has {0}")]
    TooManyRepeaters(usize),
    /// The frame has this many bytes.
    #[error("a frame has at most {MAX_FRAME_LEN} bytes, and this one has {0}")]
    TooLong(usize),
}

impl Frame {
    /// A beacon: a UI command frame with no path and no layer 3 protocol.
    pub fn ui(source: Address, destination: Address, info: impl AsRef<[u8]>) -> Self {
        Self {
            destination: destination.with_flag(true),
            source: source.with_flag(false),
            path: Vec::new(),
            control: Control::UI,
            pid: Some(PID_NO_LAYER_3),
            info: info.as_ref().to_vec(),
        }
    }

    /// The frame's bytes, without the FCS.
    pub fn to_bytes(&self) -> Result<Vec<u8>, FrameError> {
        if self.path.len() > MAX_REPEATERS {
            return Err(FrameError::TooManyRepeaters(self.path.len()));
        }
        let addresses = [&self.destination, &self.source]
            .into_iter()
            .chain(&self.path);
        let last = self.path.len() + 1;
        let mut bytes: Vec<u8> = addresses
            .enumerate()
            .flat_map(|(index, address)| address.to_bytes(index == last))
            .collect();
        bytes.push(self.control.0);
        bytes.extend(self.pid);
        bytes.extend(&self.info);
        if bytes.len() > MAX_FRAME_LEN {
            return Err(FrameError::TooLong(bytes.len()));
        }
        Ok(bytes)
    }
}
