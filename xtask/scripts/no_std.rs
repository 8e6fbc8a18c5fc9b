//! Stands in for flight software. If `std` is linked anywhere below, its panic handler clashes with this one.
#![no_std]

pub use beaconscope_ax25::Frame;

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
