//! Published values, then seeded round trips through each layer.

mod known_values;
mod round_trips;
