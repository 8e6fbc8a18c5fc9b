//! What AntelSat does with a frame: acknowledge it, repeat it, or take a picture.

use std::ops::Range;

use beaconscope_ax25::{Address, ControlKind, Frame, FrameView, PID_NO_LAYER_3};
use beaconscope_modem::sstv;

use super::packets::T1_FORMAT;
use super::{AntelSat, CALLSIGN, Camera, Scene};
use crate::craft::Outcome;
use crate::signal::{Format, Packet};
use crate::timeline::{Log, TURNAROUND_S};
use crate::world::World;
use crate::{Error, Module, Signal, Snapshot, Transmission};

/// From a request to its picture.
pub(crate) const EXPOSURE_S: f64 = 3.0;
const ACKNOWLEDGE_EVERY_S: f64 = 15.0;
/// Lets a listener, and a decoder, tell `R` from the end of a beacon.
const AFTER_MORSE_S: f64 = 3.0;
const PICTURE_REST_S: f64 = 120.0;
const MOST_REPEATERS: usize = 2;

#[derive(Default)]
pub(super) struct State {
    pub frames_heard: u16,
    pub heard_since_morse: bool,
    acknowledge_from_s: f64,
    /// When the codec that the receiver shares is busy with packets.
    deaf_s: Range<f64>,
    /// The picture that was asked for, and when it can be ready.
    request: Option<(Camera, f64)>,
    rested_at_s: f64,
}

impl State {
    pub fn cancel(&mut self) {
        self.request = None;
    }

    pub fn deafen(&mut self, during_s: Range<f64>) {
        let continues = during_s.start <= self.deaf_s.end + TURNAROUND_S;
        self.deaf_s = if continues {
            self.deaf_s.start
        } else {
            during_s.start
        }..during_s.end;
    }
}

pub(crate) fn acknowledgement() -> Result<Transmission, Error> {
    Ok(
        Transmission::new("Acknowledgement", Signal::Morse("R".into()))?
            .because("A packet arrived with a good FCS."),
    )
}

pub(crate) fn picture(
    camera: Camera,
    mode: sstv::Mode,
    world: &mut World,
) -> Result<Transmission, Error> {
    let scene = Scene {
        camera,
        sunlit: world.sunlit,
        seed: world.random.u32(..),
    };
    Transmission::new(camera.title(), Signal::Picture(Snapshot { mode, scene }))
}

/// The picture that a frame asks for.
fn camera_requested(frame: &Frame, satellite: &Address) -> Option<Camera> {
    let is_request = frame.destination.same_station(satellite)
        && frame.control.kind() == ControlKind::Unnumbered
        && frame.pid == Some(PID_NO_LAYER_3);
    // A TNC in converse mode adds a carriage return.
    Camera::requested_by(frame.info.trim_ascii()).filter(|_| is_request)
}

impl AntelSat {
    pub(super) fn hear(
        &mut self,
        frame: &[u8],
        world: &World,
        log: &mut Log,
    ) -> Result<Outcome, Error> {
        if let Some(cause) = self.deafness(world.now_s) {
            return Ok(Outcome::refused(format!("Not heard: {cause}.")));
        }
        self.uplink.frames_heard = self.uplink.frames_heard.wrapping_add(1);
        self.uplink.heard_since_morse = true;
        if !self.transmitter {
            return Ok(Outcome::refused(
                "Heard, but the satellite keeps radio silence.",
            ));
        }
        let heard = self.acknowledge(world.now_s, log)?;
        let satellite = CALLSIGN.parse()?;
        let service = match FrameView::new(frame).to_frame() {
            Some(frame)
                if frame
                    .path
                    .iter()
                    .any(|hop| hop.same_station(&satellite) && !hop.flag()) =>
            {
                self.repeat(frame, &satellite, world.now_s, log)?
            }
            Some(frame) => match camera_requested(&frame, &satellite) {
                Some(camera) => self.request_picture(camera, world.now_s),
                None => return Ok(Outcome::accepted(heard)),
            },
            None => return Ok(Outcome::accepted(heard)),
        };
        Ok(Outcome {
            text: format!("{heard} {}", service.text),
            ..service
        })
    }

    fn deafness(&self, now_s: f64) -> Option<&'static str> {
        if self.recovering {
            Some("the receivers are off in recovery mode")
        } else if !self.is_on(Module::Comm2) {
            Some("COMM2 is off")
        } else {
            self.uplink
                .deaf_s
                .contains(&now_s)
                .then_some("the receiver is off while a packet is being sent")
        }
    }

    fn acknowledge(&mut self, now_s: f64, log: &mut Log) -> Result<String, Error> {
        if now_s < self.uplink.acknowledge_from_s {
            return Ok(format!(
                "Heard, with no R: one is keyed at most every {ACKNOWLEDGE_EVERY_S} s."
            ));
        }
        let at_s = (now_s + TURNAROUND_S).max(self.keyer.free_at_s + AFTER_MORSE_S);
        let end_s = self.keyer.send(at_s, acknowledgement()?, log);
        self.morse_due_s = self.morse_due_s.max(end_s + AFTER_MORSE_S);
        self.uplink.acknowledge_from_s = at_s + ACKNOWLEDGE_EVERY_S;
        Ok("Heard, and acknowledged with R.".into())
    }

    /// Why a service that is switched on, or not, cannot run.
    fn unavailable(&self, enabled: bool, service: &str) -> Option<String> {
        if !self.is_on(Module::Mcs) {
            Some("MCS is off".into())
        } else {
            (!enabled).then(|| format!("the {service} is off"))
        }
    }

    fn repeat(
        &mut self,
        mut frame: Frame,
        satellite: &Address,
        now_s: f64,
        log: &mut Log,
    ) -> Result<Outcome, Error> {
        let refused = |cause: String| Ok(Outcome::refused(format!("Not repeated: {cause}.")));
        if let Some(cause) = self.unavailable(self.digipeater, "digipeater") {
            return refused(cause);
        }
        if frame.path.len() > MOST_REPEATERS {
            return refused(format!(
                "the path has {} repeaters, and {MOST_REPEATERS} is the most",
                frame.path.len()
            ));
        }
        if let Some(next) = frame.path.iter_mut().find(|hop| !hop.flag()) {
            if !next.same_station(satellite) {
                return refused(format!("it is {next}'s turn first"));
            }
            *next = next.with_flag(true);
        }
        let packet = match Packet::new(&frame, &Format::new(T1_FORMAT)?, self.packet_mode()) {
            Ok(packet) => packet,
            Err(error) => return refused(error.to_string()),
        };
        let repeated = Transmission::new("Repeated frame", Signal::Packet(packet))?;
        self.send_packet(
            now_s + TURNAROUND_S,
            repeated.because("CX1SAT was the next repeater in its path."),
            log,
        );
        Ok(Outcome::accepted("Repeated, with CX1SAT marked as used."))
    }

    fn request_picture(&mut self, camera: Camera, now_s: f64) -> Outcome {
        let cause = self
            .unavailable(self.pictures, "picture service")
            .or_else(|| {
                if camera != Camera::TestCard && !self.is_on(Module::Payload) {
                    Some("PY, which holds the cameras, is off".into())
                } else {
                    self.uplink
                        .request
                        .map(|_| "another is still waiting to be sent".into())
                }
            });
        if let Some(cause) = cause {
            return Outcome::refused(format!("No picture: {cause}."));
        }
        let ready_s = self.uplink.rested_at_s.max(now_s + EXPOSURE_S);
        self.uplink.request = Some((camera, ready_s));
        Outcome::accepted(if ready_s > now_s + EXPOSURE_S {
            format!(
                "The picture follows in {:.0} s, when the battery has rested from the last.",
                ready_s - now_s
            )
        } else {
            "The picture follows.".into()
        })
    }

    pub(super) fn picture_due_s(&self) -> Option<f64> {
        self.uplink
            .request
            .map(|(_, ready_s)| ready_s.max(self.data.free_at_s))
    }

    pub(super) fn send_picture(&mut self, world: &mut World, log: &mut Log) -> Result<(), Error> {
        if let Some((camera, _)) = self.uplink.request.take() {
            let mode = if self.martin_2 {
                sstv::Mode::MARTIN_2
            } else {
                sstv::Mode::MARTIN_1
            };
            let picture =
                picture(camera, mode, world)?.because(format!("Answers {}.", camera.request()));
            self.uplink.rested_at_s = self.data.send(world.now_s, picture, log) + PICTURE_REST_S;
        }
        Ok(())
    }
}
