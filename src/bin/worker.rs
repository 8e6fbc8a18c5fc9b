//! The decoding worker.

fn main() {
    console_error_panic_hook::set_once();
    beaconscope_site::worker::start();
}
