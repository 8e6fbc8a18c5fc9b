//! The Beaconscope page and its decoding worker: views and browser glue around the crates.

pub mod app;
pub mod browser;
pub mod build;
pub mod decoding;
pub mod demo;
pub mod explore;
pub mod gallery;
pub mod herald;
pub mod listen;
pub mod manual;
pub mod map;
pub mod route;
pub mod sky;
pub mod state;
pub mod telemetry;
pub mod ui;
pub mod words;
pub mod worker;
