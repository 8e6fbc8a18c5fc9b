//! Uploads, to a mock on loopback. `--upload` has no default, so no call here can reach another server.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use beaconscope_station::wav;

use crate::support::*;

const ISS: &str = "RS0ISS>CQ:hi";
const PASS: &str = "20260301T123456Z.wav";

struct Mock {
    call: String,
    requests: Receiver<String>,
}

impl Mock {
    /// Gives these statuses in turn, and then 201. An empty one hangs up with no answer.
    fn new(statuses: &'static [&str]) -> Self {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = server.local_addr().unwrap();
        let (sender, requests) = channel();
        let statuses = statuses.iter().chain(std::iter::repeat(&"201 Created"));
        thread::spawn(move || {
            for (client, status) in server.incoming().zip(statuses) {
                let (mut client, mut head) = (BufReader::new(client.unwrap()), String::new());
                while !head.ends_with("\r\n\r\n") && client.read_line(&mut head).unwrap() > 0 {}
                let head = head.to_lowercase();
                let length = head
                    .split_once("content-length: ")
                    .unwrap()
                    .1
                    .lines()
                    .next()
                    .unwrap();
                let mut body = vec![0; length.parse().unwrap()];
                client.read_exact(&mut body).unwrap();
                sender.send(head + str::from_utf8(&body).unwrap()).unwrap();
                if !status.is_empty() {
                    let answer = format!(
                        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: 3\r\n\r\nwhy"
                    );
                    client.get_mut().write_all(answer.as_bytes()).unwrap();
                }
            }
        });
        Self {
            call: format!(
                "beaconscope decode -m afsk1200 --upload http://{address}/sids/ --callsign N0CALL --at -33.9,-3.7"
            ),
            requests,
        }
    }

    fn run(&self, desk: &Desk, rest: &str) -> (Outcome, Vec<String>) {
        let outcome = desk.run(&format!("{} {rest}", self.call));
        (outcome, self.requests.try_iter().collect())
    }
}

fn desk_with_pass() -> Desk {
    let desk = Desk::new();
    desk.write(
        PASS,
        wav::encode(&[afsk(ISS), afsk(HELLO)].concat(), 48_000),
    );
    desk
}

#[test]
fn a_recording_is_sent_once_and_only_when_confirmed() {
    let (desk, mock) = (desk_with_pass(), Mock::new(&[]));
    let (outcome, requests) = mock.run(&desk, PASS);
    outcome.assert_ends(0, "add --own-recording");
    assert_eq!(requests, [""; 0]);

    let (outcome, requests) = mock.run(&desk, &format!("--own-recording {PASS} {PASS}"));
    outcome.assert_ends(0, "2 withheld: not known to be from a named satellite");
    outcome.assert_ends(0, "1 withheld: already sent");
    assert_eq!(requests.len(), 1);
    let parts = [
        "post /sids/ ",
        "content-type: application/x-www-form-urlencoded",
        "noradID=25544&source=N0CALL&timestamp=2026-03-01T12%3A34%3A56.",
        "longitude=3.70000W&latitude=33.90000S",
    ];
    assert!(
        parts.iter().all(|part| requests[0].contains(part)),
        "{requests:?}"
    );

    let (outcome, requests) = mock.run(&desk, &format!("--own-recording {PASS}"));
    outcome.assert_ends(0, "1 withheld: already sent");
    assert_eq!(requests, [""; 0]);
    assert!(
        desk.read("state/beaconscope/sent.txt")
            .starts_with(b"beaconscope-sent 1\n")
    );
}

#[test]
fn a_refused_packet_can_be_sent_again_but_not_one_that_may_be_stored() {
    let (desk, mock) = (desk_with_pass(), Mock::new(&["400 Bad Request", ""]));
    let runs = [
        (1, "refused with 400 Bad Request why", 1),
        (1, "may have been stored", 1),
        (0, "already sent", 0),
    ];
    for (status, words, count) in runs {
        let (outcome, requests) = mock.run(&desk, &format!("--own-recording {PASS}"));
        outcome.assert_ends(status, words);
        assert_eq!(requests.len(), count);
    }
}

#[test]
fn logs_and_our_own_audio_are_never_sent_but_a_live_pipe_is() {
    let (desk, mock) = (desk_with_pass(), Mock::new(&[]));
    desk.write(
        "log.json",
        desk.run(&format!("beaconscope decode -f json {PASS}"))
            .stdout,
    );
    desk.pipe("beaconscope encode -o built.wav -", ISS).text();
    for (file, words) in [
        ("log.json", "imported from a log"),
        ("built.wav", "built here"),
    ] {
        let (outcome, requests) = mock.run(
            &desk,
            &format!("--own-recording --start 2026-03-01T12:00Z {file}"),
        );
        outcome.assert_ends(0, words);
        assert_eq!(requests, [""; 0]);
    }
    for (file, count) in [("built.wav", 0), (PASS, 1)] {
        desk.pipe(
            &format!("{} --raw --rate 48k --start now -", mock.call),
            desk.samples(file),
        )
        .text();
        assert_eq!(mock.requests.try_iter().count(), count);
    }
}

#[test]
fn nothing_is_sent_without_a_list_that_can_be_kept() {
    let (desk, mock) = (desk_with_pass(), Mock::new(&[]));
    for (text, words) in [
        ("beaconscope-sent 2\n", "later Beaconscope"),
        ("my notes", "damaged"),
    ] {
        desk.write("list", text);
        let (outcome, requests) =
            mock.run(&desk, &format!("--own-recording --sent-list list {PASS}"));
        outcome.assert_ends(1, words);
        assert_eq!((requests.len(), desk.read("list")), (0, text.into()));
    }
}
