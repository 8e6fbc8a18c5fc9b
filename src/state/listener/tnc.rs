//! Frames from a KISS TNC on a serial port. Nothing is ever written to it.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_ax25::kiss::{Decoder, FEND, Packet};
use beaconscope_station::{Event, Record, Timestamp};
use gloo::timers::future::TimeoutFuture;
use yew::platform::spawn_local;

use super::stream::Supply;
use super::{Listener, Source, trouble};
use crate::browser::serial::{Port, Reader};
use crate::browser::{self, WakeLock};
use crate::state::PassId;

const RETRY_MS: u32 = 1000;
/// A port that the pass before is still closing is free after this.
const CLOSING_MS: u32 = 300;
/// More than the rest of a usual frame. A TNC that sends this much with no separator is not speaking KISS.
const STRAY_BYTES: usize = 400;

pub(super) struct Tnc {
    reader: Rc<RefCell<Option<Reader>>>,
    baud: u32,
    _awake: WakeLock,
}

impl Drop for Tnc {
    fn drop(&mut self) {
        self.reader.take().inspect(Reader::cancel);
    }
}

/// The KISS packets in a stream that may be joined in the middle of one.
#[derive(Default)]
struct Packets {
    /// `None` up to the first separator.
    decoder: Option<Decoder>,
    stray_bytes: usize,
}

impl Packets {
    /// The frame that this byte ends, or what is wrong.
    fn push(&mut self, byte: u8) -> Option<Result<Vec<u8>, String>> {
        let Some(decoder) = &mut self.decoder else {
            self.decoder = (byte == FEND).then(Decoder::new);
            self.stray_bytes += 1;
            return (self.stray_bytes == STRAY_BYTES)
                .then(|| Err("bytes arrive, but no KISS packet".into()));
        };
        match decoder.push(byte)? {
            Ok(Packet::Frame(frame)) if !frame.is_empty() => Some(Ok(frame)),
            Ok(_) => None,
            Err(error) => Some(Err(error.to_string())),
        }
    }
}

/// One pass from a TNC.
struct Reception {
    listener: Listener,
    turn: u64,
    pass: PassId,
    start: Timestamp,
    reader: Rc<RefCell<Option<Reader>>>,
}

impl Listener {
    fn serial_baud(&self) -> u32 {
        self.preferences.settings().radio.serial_baud
    }

    /// The port as it is now called, open. `None` if listening was stopped meanwhile.
    async fn open_port(&self, port: &Port) -> Option<Result<Port, String>> {
        let turn = self.turn.get();
        let port = port.find_again().await.unwrap_or_else(|| port.clone());
        let mut opened = port.open(self.serial_baud()).await;
        if opened.is_err() {
            TimeoutFuture::new(CLOSING_MS).await;
            opened = port.open(self.serial_baud()).await;
        }
        if self.turn.get() != turn && opened.is_ok() {
            port.close().await;
        }
        (self.turn.get() == turn).then(|| opened.map(|()| port))
    }

    pub(super) async fn try_tnc(&self, port: &Port) {
        match self.open_port(port).await {
            Some(Ok(port)) => {
                self.input_works();
                port.close().await;
            }
            Some(Err(reason)) => self.give_up(trouble::port_withheld(&reason)),
            None => {}
        }
    }

    pub(super) async fn begin_tnc(&self, port: Port) {
        let open = match self.open_port(&port).await {
            None => return,
            Some(Err(reason)) if !self.status.read().standing_by => {
                return self.give_up(trouble::port_withheld(&reason));
            }
            // With nobody there to try again, the pass begins and waits for the port.
            Some(opened) => opened.ok(),
        };
        let (start, baud, reader) = (browser::now(), self.serial_baud(), Rc::default());
        let pass = self.begin_live_pass("Frames from a KISS TNC".into(), Some(start));
        let tnc = Tnc {
            reader: Rc::clone(&reader),
            baud,
            _awake: WakeLock::hold(),
        };
        self.open_stream(Source::Tnc, pass.clone(), Supply::Tnc(tnc), 0, 0.0);
        self.input_works();
        let reception = Reception {
            listener: self.clone(),
            turn: self.turn.get(),
            pass,
            start,
            reader,
        };
        spawn_local(reception.run(port, open));
    }

    /// A port takes a new speed only by being opened again.
    pub(super) fn retune_tnc(&self) {
        if let Some(Supply::Tnc(tnc)) = self
            .session
            .borrow_mut()
            .as_mut()
            .map(|session| &mut session.supply)
            && std::mem::replace(&mut tnc.baud, self.serial_baud()) != tnc.baud
        {
            tnc.reader.take().inspect(Reader::cancel);
        }
    }
}

impl Reception {
    fn is_wanted(&self) -> bool {
        self.listener.turn.get() == self.turn
    }

    fn elapsed_s(&self) -> f64 {
        browser::now().duration_since(self.start).as_secs_f64()
    }

    async fn run(self, mut port: Port, mut open: Option<Port>) {
        let (listener, mut lost_at_s) = (&self.listener, None);
        while self.is_wanted() {
            if let Some(opened) = open {
                if let Some(offset_s) = lost_at_s.take() {
                    let length_s = self.elapsed_s() - offset_s;
                    listener.note_event(&self.pass, "", &Event::Gap { offset_s, length_s });
                }
                listener.set_connected(true, trouble::tnc_lost);
                self.read(&opened).await;
                opened.close().await;
                port = opened;
            }
            let baud_changed = self.reader.take().is_none() && listener.status.read().connected;
            if self.is_wanted() && !baud_changed {
                if lost_at_s.is_none() {
                    lost_at_s = Some(self.elapsed_s());
                    listener.set_connected(false, trouble::tnc_lost);
                }
                TimeoutFuture::new(RETRY_MS).await;
            }
            if !self.is_wanted() {
                return;
            }
            open = listener.open_port(&port).await.and_then(Result::ok);
        }
    }

    /// Reads until the port is gone, or the reader is taken away and cancelled.
    async fn read(&self, port: &Port) {
        let mut packets = Packets::default();
        while let Some(reader) = port.reader() {
            self.reader.replace(Some(reader.clone()));
            let error = loop {
                match reader.read().await {
                    Ok(Some(bytes)) => bytes
                        .into_iter()
                        .filter_map(|byte| packets.push(byte))
                        .for_each(|packet| self.take(packet)),
                    Ok(None) => return,
                    Err(error) => break error,
                }
            };
            if !self.is_wanted() {
                return;
            }
            // Bytes were lost, and KISS has no checksum to show it, so the packet under way is dropped.
            packets.decoder = None;
            if port.is_readable() {
                self.take(Err(error));
            }
        }
    }

    fn take(&self, packet: Result<Vec<u8>, String>) {
        match packet {
            _ if !self.is_wanted() => {}
            Ok(frame) => {
                let mut record = Record::frame(frame);
                (record.time, record.offset_s) = (Some(browser::now()), Some(self.elapsed_s()));
                self.listener.log.append(&self.pass, vec![record]);
            }
            Err(reason) => (self.listener.status)
                .update(|status| status.warn(trouble::not_kiss(), super::sentence(&reason))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Vec<Result<Vec<u8>, String>> {
        let mut packets = Packets::default();
        bytes
            .iter()
            .filter_map(|byte| packets.push(*byte))
            .collect()
    }

    #[test]
    fn the_tail_of_a_packet_and_commands_are_no_frames() {
        assert_eq!(
            read(b"\x00tail\xc0\xc0\x01\x32\xc0\x00\xc0\x10a\xdb\xdcb\xc0"),
            [Ok(b"a\xc0b".to_vec())]
        );
    }

    #[test]
    fn a_tnc_that_speaks_text_is_named_once() {
        assert!(matches!(
            read(&b"N0CALL>CQ:hello\r\n".repeat(100))[..],
            [Err(_)]
        ));
    }
}
