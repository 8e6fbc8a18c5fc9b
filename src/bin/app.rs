//! The page and its workers are one module, so that no code is downloaded twice.

fn main() {
    console_error_panic_hook::set_once();
    match web_sys::window() {
        Some(_) => beaconscope_site::app::start(),
        None => beaconscope_site::worker::start(),
    }
}
