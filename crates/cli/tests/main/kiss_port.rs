use std::io::Read;
use std::net::{SocketAddr, TcpStream};

use crate::support::*;

/// Starts a server on a free port.
fn serve(desk: &Desk, options: &str) -> (Running, Lines, SocketAddr) {
    let mut server = desk.start(&format!(
        "beaconscope decode --format hex --kiss-port 0 {options}"
    ));
    let messages = server.stderr();
    let address: SocketAddr = messages
        .wait_for("serving KISS on")
        .rsplit(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert!(address.ip().is_loopback());
    (server, messages, address)
}

#[test]
fn kissutil_gets_live_frames() {
    if !(installed("kissutil") && installed("stdbuf")) {
        return;
    }
    let desk = Desk::with_hello();
    let (mut server, messages, address) = serve(&desk, "--raw --rate 48000 -");
    let mut client = desk.start(&format!(
        "stdbuf -oL kissutil -h {} -p {}",
        address.ip(),
        address.port()
    ));
    messages.wait_for("connected");
    server.feed(&desk.samples("hello.wav"));
    client.stdout().wait_for(&format!("[0] {HELLO}"));
}

#[test]
fn a_file_waits_for_its_client_and_is_served_whole() {
    let desk = Desk::with_hello();
    let (mut server, _, address) = serve(&desk, "--kiss-wait hello.wav hello.wav");
    let mut served = Vec::new();
    TcpStream::connect(address)
        .unwrap()
        .read_to_end(&mut served)
        .unwrap();
    assert_eq!(hex::encode(served), format!("c000{HELLO_HEX}c0").repeat(2));
    assert_eq!(server.end(), Some(0));
}

#[test]
fn a_client_that_never_reads_does_not_stall_decoding() {
    let desk = Desk::new();
    // 10 MB, which is more than a socket buffers.
    let packet = hex::decode(format!("c000{HELLO_HEX}{}c0", "55".repeat(2000))).unwrap();
    desk.write(
        "log.kiss",
        [
            packet.repeat(5000),
            hex::decode(format!("c000{HELLO_HEX}ffc0")).unwrap(),
        ]
        .concat(),
    );
    let (mut server, _, address) = serve(&desk, "--kiss-wait log.kiss");
    let _asleep = TcpStream::connect(address).unwrap();
    server.stdout().wait_for("6c6fff");
    assert_eq!(server.end(), Some(0));
}

#[test]
fn a_port_in_use_is_named() {
    let desk = Desk::with_hello();
    let (_first, _, address) = serve(&desk, "-");
    desk.run(&format!(
        "beaconscope decode --kiss-port {} hello.wav",
        address.port()
    ))
    .assert_ends(1, &address.to_string());
}

#[test]
fn clients_that_have_left_make_room() {
    let desk = Desk::new();
    let (mut server, messages, address) = serve(&desk, "-");
    let connect = || {
        let client = TcpStream::connect(address).unwrap();
        assert!(messages.wait_for("KISS client").ends_with("connected"));
        client
    };
    let only_listening = connect();
    only_listening.shutdown(std::net::Shutdown::Write).unwrap();
    (0..40).for_each(|_| drop(connect()));
    let last = connect();
    server.feed(format!("{HELLO}\n").as_bytes());
    assert_eq!(server.end(), Some(0));
    for mut client in [only_listening, last] {
        let mut served = Vec::new();
        client.read_to_end(&mut served).unwrap();
        assert_eq!(hex::encode(served), format!("c000{HELLO_HEX}c0"));
    }
}

#[test]
fn frames_from_a_tnc_are_dated_and_nothing_is_sent_to_it() {
    use std::io::Write;
    let desk = Desk::new();
    let tnc = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let command = format!(
        "beaconscope decode --format json --kiss-from {}",
        tnc.local_addr().unwrap()
    );
    let mut client = desk.start(&command);
    let (mut stream, _) = tnc.accept().unwrap();
    stream
        .write_all(&hex::decode(format!("c010{HELLO_HEX}c0")).unwrap())
        .unwrap();
    assert!(client.stdout().wait_for(HELLO_HEX).contains("\"time\""));
    stream.shutdown(std::net::Shutdown::Write).unwrap();
    assert_eq!((client.end(), stream.read(&mut [0]).unwrap()), (Some(0), 0));
}
