//! Modems for amateur satellites: AFSK, direct FSK, Morse and SSTV.
