//! A transmission's way through the channel and the decoder, both of which run in a worker.

use std::rc::Rc;

use beaconscope_station::Record;
use beaconscope_workbench::{Built, ChannelSettings, OnAir};

use crate::build::job::gather;
use crate::decoding::BatchDecoder;

#[derive(Clone, PartialEq)]
pub struct Path {
    pub transmission: Rc<OnAir>,
    pub channel: ChannelSettings,
    repair: bool,
}

impl Path {
    pub fn new(built: &Built, channel: ChannelSettings, repair: bool) -> Self {
        Self {
            transmission: built.transmission.for_channel().into(),
            channel,
            repair,
        }
    }

    pub fn rate_hz(&self) -> u32 {
        self.transmission.rate_hz()
    }

    pub async fn clean(&self) -> Vec<f32> {
        gather(self.transmission.padded_samples()).await
    }

    pub async fn impair(
        &self,
        worker: &BatchDecoder,
        clean: &[f32],
        copy: usize,
    ) -> Result<Vec<f32>, String> {
        worker
            .impair(clean, self.rate_hz(), &self.channel.for_copy(copy))
            .await
    }

    pub async fn decode(
        &self,
        worker: &BatchDecoder,
        audio: &[f32],
    ) -> Result<Vec<Record>, String> {
        worker
            .decode(
                audio,
                self.rate_hz(),
                &self.transmission.receiver(self.repair),
            )
            .await
    }
}
