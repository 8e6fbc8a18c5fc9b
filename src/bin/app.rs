//! The page.

fn main() {
    console_error_panic_hook::set_once();
    beaconscope_site::app::start();
}
