//! AX.25 frames, HDLC, KISS and TNC2 text, in both directions and without std.
