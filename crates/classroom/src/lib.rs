//! The layers, explanations and lessons behind the Explore page.
