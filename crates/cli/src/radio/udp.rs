//! Audio over UDP, as GQRX and SDR++ send it: signed 16-bit little-endian samples with no header.

use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::Duration;

use super::feed::{Arrival, Closed, Feed, READ_BYTES};

pub const USUAL_RATE_HZ: u32 = 48_000;
/// Datagrams come many times a second, and none is sent late.
const SILENCE: Duration = Duration::from_secs(1);

/// Returns the address that it listens on.
pub fn listen(address: SocketAddr, rate_hz: u32) -> io::Result<(SocketAddr, Receiver<Arrival>)> {
    let socket = UdpSocket::bind(address)?;
    socket.set_read_timeout(Some(SILENCE))?;
    let (bound, (feed, arrivals)) = (socket.local_addr()?, Feed::new(rate_hz));
    thread::Builder::new().spawn(move || receive(&socket, feed))?;
    Ok((bound, arrivals))
}

fn receive(socket: &UdpSocket, mut feed: Feed) -> Result<(), Closed> {
    let mut buffer = vec![0; READ_BYTES];
    loop {
        match socket.recv(&mut buffer) {
            // A stray odd byte must not shift all later samples.
            Ok(count) => feed.push(&buffer[..count & !1])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted || !feed.has_started() => {}
            Err(_) => feed.interrupt(
                "the audio has stopped; waiting for it".into(),
                "no audio came",
            )?,
        }
    }
}
