//! Frames over KISS TCP. Each client has a queue and a thread, so none can stall decoding.

use std::io::{self, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc::{SyncSender, TrySendError, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use beaconscope_station::ax25::kiss;

use crate::failure::say;

/// Hours of a busy channel, and at most 20 MB, which the clients share.
const QUEUED_FRAMES: usize = 10_000;
const MAX_CLIENTS: usize = 32;
/// How long clients get, at the end, to take what is still queued.
const LAST_CALL: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(5);

struct Client {
    address: SocketAddr,
    stream: TcpStream,
    queue: SyncSender<Arc<[u8]>>,
    /// Ends when the client closes its side.
    reader: JoinHandle<io::Result<u64>>,
    writer: JoinHandle<()>,
}

#[derive(Clone, Default)]
struct Clients(Arc<Mutex<Vec<Client>>>);

impl Clients {
    fn lock(&self) -> MutexGuard<'_, Vec<Client>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn admit(&self, stream: TcpStream, address: SocketAddr) -> io::Result<()> {
        let mut clients = self.lock();
        clients.retain(|client| !client.writer.is_finished());
        if clients.len() == MAX_CLIENTS {
            // A client that has closed its side may still be listening, as `nc` does, and only a
            // write would tell. So such a client keeps its place until the place is needed.
            let closed = clients
                .iter()
                .rposition(|client| client.reader.is_finished());
            let full = || io::Error::other(format!("there are {MAX_CLIENTS} clients already"));
            let _ = clients
                .remove(closed.ok_or_else(full)?)
                .stream
                .shutdown(Shutdown::Both);
        }
        stream.set_nodelay(true)?;
        let (mut outgoing, mut incoming) = (stream.try_clone()?, stream.try_clone()?);
        let (queue, packets) = sync_channel::<Arc<[u8]>>(QUEUED_FRAMES);
        // Nothing is transmitted, but unread input would block the client, and reset it at the end.
        let reader =
            thread::Builder::new().spawn(move || io::copy(&mut incoming, &mut io::sink()))?;
        let writer = thread::Builder::new().spawn(move || {
            // A failure means that the client has gone.
            let _ = packets
                .iter()
                .try_for_each(|packet| outgoing.write_all(&packet));
        })?;
        clients.push(Client {
            address,
            stream,
            queue,
            reader,
            writer,
        });
        Ok(())
    }
}

pub struct KissServer {
    clients: Clients,
}

impl KissServer {
    pub fn start(address: SocketAddr, wait_for_client: bool) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        say(format_args!("serving KISS on {}", listener.local_addr()?));
        let clients = Clients::default();
        let server = Self {
            clients: clients.clone(),
        };
        let accept = move || {
            let outcome = listener
                .accept()
                .and_then(|(stream, address)| clients.admit(stream, address).map(|()| address));
            match outcome {
                Ok(address) => say(format_args!("KISS client {address} connected")),
                Err(error) => {
                    say(format_args!(
                        "warning: a KISS client was turned away: {error}"
                    ));
                    thread::sleep(20 * POLL);
                }
            }
        };
        if wait_for_client {
            accept();
        }
        thread::Builder::new().spawn(move || {
            loop {
                accept()
            }
        })?;
        Ok(server)
    }

    pub fn send(&self, frame: &[u8]) {
        let packet: Arc<[u8]> = kiss::encode_frame(frame).into();
        self.clients.lock().retain(|client| {
            let outcome = client.queue.try_send(packet.clone());
            if let Err(TrySendError::Full(_)) = outcome {
                say(format_args!(
                    "warning: KISS client {} is {QUEUED_FRAMES} frames behind, and was dropped",
                    client.address
                ));
                let _ = client.stream.shutdown(Shutdown::Both);
            }
            outcome.is_ok()
        });
    }
}

impl Drop for KissServer {
    fn drop(&mut self) {
        // Without its queue a writer ends, once it has written all.
        let writers: Vec<_> = self
            .clients
            .lock()
            .drain(..)
            .map(|client| client.writer)
            .collect();
        let deadline = Instant::now() + LAST_CALL;
        while !writers.iter().all(JoinHandle::is_finished) && Instant::now() < deadline {
            thread::sleep(POLL);
        }
    }
}
