//! A ground station as a library: audio and logs in, records and exports out.
