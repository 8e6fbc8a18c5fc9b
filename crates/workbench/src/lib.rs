//! The state and rules behind the Build page.
