//! Everything that the student can do to the live view.

use crate::Spot;

/// Which close-up is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CloseUp {
    /// The selected byte's named bits.
    Byte,
    /// The FCS's shift register.
    Register,
}

/// Something that the student does.
#[derive(Clone, Debug)]
pub enum Action {
    /// The plot is now this many px wide.
    Resize(f64),
    /// The mouse is over this cell, or over none.
    Hover(Option<Spot>),
    /// Selects a cell that is in view.
    Pick(Spot),
    /// Selects a cell and brings it into view.
    Visit(Spot),
    /// Selects a cell and zooms to fit it.
    Frame(Spot),
    /// Moves the selection this many cells along its layer.
    Along(isize),
    /// Moves the selection a layer down, or up.
    Across {
        /// Towards meaning.
        down: bool,
    },
    /// Selects the bit that is being played.
    Sounding(usize),
    /// Moves the view right by a share of its width.
    Pan(f64),
    /// Centres the view on this share of the whole transmission.
    Centre(f64),
    /// Magnifies by a factor, about a point this far across the view, or else about the selection.
    Zoom(f64, Option<f64>),
    /// Shows the whole transmission.
    ShowAll,
    /// Opens a close-up.
    Open(CloseUp),
    /// Swaps the tone in the middle of the selection.
    FlipTone,
    /// Inverts the bit in the middle of the selection.
    FlipBit,
    /// Switches the sender's stuffing on or off.
    Stuffing(bool),
    /// Sets the signal-to-noise ratio in dB, or takes the noise away.
    Noise(Option<i8>),
    /// Takes back the latest damage.
    Undo,
    /// Takes back all damage.
    Mend,
    /// Shows what a lesson had covered.
    Uncover,
}
