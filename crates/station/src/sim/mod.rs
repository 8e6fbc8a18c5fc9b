//! Simulated satellites.
