//! Radios on the network, all of them on loopback.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::thread;
use std::time::Duration;

use beaconscope_station::{Timestamp, wav};

use crate::support::*;

const RATE_HZ: u32 = 240_000;

/// Greets a client as rtl_tcp does with an R820T.
fn greet(server: &TcpListener) -> TcpStream {
    let (mut client, _) = server.accept().unwrap();
    client
        .set_read_timeout(Some(Duration::from_secs(60)))
        .unwrap();
    client.write_all(b"RTL0\0\0\0\x05\0\0\0\x1d").unwrap();
    client
}

fn commands<const N: usize>(client: &mut TcpStream) -> [(u8, i32); N] {
    [(); N].map(|()| {
        let mut command = [0; 5];
        client.read_exact(&mut command).unwrap();
        let [code, value @ ..] = command;
        (code, i32::from_be_bytes(value))
    })
}

fn mock() -> (TcpListener, String) {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let call = format!(
        "beaconscope decode -m afsk1200 -f json --rtl-tcp {} --rate 240k",
        server.local_addr().unwrap()
    );
    (server, call)
}

fn time_of(line: &str) -> Timestamp {
    let record: serde_json::Value = serde_json::from_str(line).unwrap();
    record["time"].as_str().unwrap().parse().unwrap()
}

#[test]
fn a_dongle_is_tuned_off_centre_and_taken_up_again_after_a_gap() {
    let (desk, (server, call)) = (Desk::new(), mock());
    let before = Timestamp::now();
    let mut decoder = desk.start(&format!("{call} --frequency 145.825M --gain 28 --ppm -3"));
    let (output, messages) = (decoder.stdout(), decoder.stderr());
    let mut times = Vec::new();
    for line in ["N0CALL>CQ:first", "N0CALL>CQ:second"] {
        let mut client = greet(&server);
        assert_eq!(
            commands(&mut client),
            [
                (14, 0),
                (2, 240_000),
                (5, -3),
                (1, 145_765_000),
                (3, 1),
                (4, 280)
            ]
        );
        // The odd byte is half a sample, which must not swap I and Q for the next connection.
        let samples = [
            cu8(line, RATE_HZ, 63e3),
            vec![128; 2 * RATE_HZ as usize + 1],
        ]
        .concat();
        client.write_all(&samples).unwrap();
        times.push(time_of(&output.wait_for(&line[10..])));
    }
    messages.wait_for("the radio is gone");
    messages.wait_for("a gap of");
    // The first connection gave 2.4 s of signal, and the pause was a second at least.
    assert!(
        before < times[0] && times[1].duration_since(times[0]).as_secs_f64() > 3.2,
        "{times:?}"
    );
}

#[test]
fn all_of_a_satellites_downlinks_in_the_band_are_heard() {
    let (desk, (server, call)) = (Desk::new(), mock());
    let mut decoder = desk.start(&format!("{call} --satellite ISS"));
    let (output, mut client) = (decoder.stdout(), greet(&server));
    assert_eq!(commands::<4>(&mut client)[2], (1, 145_765_000));
    let on_both = [
        cu8("RS0ISS>CQ:825", RATE_HZ, 60e3),
        cu8("RS0ISS>CQ:800", RATE_HZ, 35e3),
    ];
    client.write_all(&on_both.concat().repeat(2)).unwrap();
    output.wait_for(r#""text":"825""#);
    output.wait_for(r#""text":"800""#);
}

#[test]
fn the_bias_tee_is_on_only_when_asked_for_and_while_listening() {
    let (desk, (server, call)) = (Desk::new(), mock());
    let mut decoder = desk.start(&format!("{call} --centre 437M --bias-tee --duration 0.1"));
    let mut client = greet(&server);
    assert_eq!(
        commands(&mut client),
        [(14, 1), (2, 240_000), (1, 437_000_000), (3, 0)]
    );
    client.write_all(&[128; 50_000]).unwrap();
    assert_eq!(commands(&mut client), [(14, 0)]);
    decoder.stderr().wait_for("warning: the bias tee is on");
    assert_eq!(decoder.end(), Some(0));
}

#[test]
fn a_radio_that_cannot_work_is_refused_with_the_reason() {
    let (desk, (server, call)) = (Desk::new(), mock());
    desk.run(&call).assert_ends(2, "needs --frequency");
    desk.run(&format!("{call} --frequency 437.5"))
        .assert_ends(2, "like 437.5M");
    desk.run(&format!("{call} --frequency 437M --centre 436M"))
        .assert_ends(2, "outside the band");
    desk.run(&format!(
        "{} --frequency 437M",
        call.replace("240k", "500k")
    ))
    .assert_ends(2, "960k");
    desk.run("beaconscope decode --bias-tee pass.wav")
        .assert_ends(2, "--bias-tee");
    let other = thread::spawn(move || server.accept().unwrap().0.write_all(b"220 not a radio\r\n"));
    desk.run(&format!("{call} --frequency 437M"))
        .assert_ends(1, "does not greet as rtl_tcp");
    other.join().unwrap().unwrap();
}

#[test]
fn rtl_433s_replay_is_heard() {
    if !installed("rtl_433") {
        return;
    }
    let (desk, (server, call)) = (Desk::new(), mock());
    let address = server.local_addr().unwrap();
    drop(server);
    desk.write("pass_240k.cu8", cu8(HELLO, RATE_HZ, 60e3).repeat(40));
    let mut replay = desk.start(&format!(
        "rtl_433 -R 0 -r pass_240k.cu8 -M replay -F rtl_tcp:{address}"
    ));
    replay.stderr().wait_for("Test mode active");
    let mut decoder = desk.start(&format!("{call} --frequency 145.825M"));
    decoder.stdout().wait_for(HELLO_HEX);
}

#[test]
fn audio_over_udp_is_heard_on_loopback_and_a_pause_is_a_gap() {
    let desk = Desk::new();
    let mut decoder = desk.start("beaconscope decode -m afsk1200 -f json --udp 0");
    let (output, messages) = (decoder.stdout(), decoder.stderr());
    let listening = messages.wait_for("on UDP 127.0.0.1:");
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket
        .connect(listening.rsplit(' ').next().unwrap())
        .unwrap();
    let send = || {
        for datagram in wav::pcm16(&afsk(HELLO)).chunks(1024) {
            socket.send(datagram).unwrap();
            thread::sleep(Duration::from_millis(10));
        }
        time_of(&output.wait_for(HELLO_HEX))
    };
    let first = send();
    messages.wait_for("the audio has stopped");
    assert!(send().duration_since(first).as_secs_f64() > 2.2);
    messages.wait_for("a gap of");
}
