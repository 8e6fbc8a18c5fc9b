//! The language, the built-in formats and APRS, through the public interface.

mod round_trip;
