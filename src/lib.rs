//! The Beaconscope page and its decoding worker.
