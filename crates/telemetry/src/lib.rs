//! Satellite telemetry formats as data: one definition decodes and encodes.
