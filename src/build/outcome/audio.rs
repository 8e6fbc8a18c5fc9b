//! The result's audio: made in the background, and shared by the scope, Play and the download.

use std::rc::Rc;

use beaconscope_workbench::{Built, OnAir};
use futures::FutureExt;
use gloo::timers::future::TimeoutFuture;
use yew::prelude::*;

use crate::build::job::{download_wav, gather, use_job};
use crate::ui::{Player, use_player};

/// Lets a key's letter be drawn first, and skips the steps of a slider that is moving fast.
const SETTLE_MS: u32 = 40;
/// Audio longer than this takes a noticeable time to make, so it waits for a pause in the typing.
const LONG_S: f64 = 10.0;
const LONG_SETTLE_MS: u32 = 500;

/// A transmission with its samples.
#[derive(Clone)]
pub struct Sound {
    pub transmission: Rc<OnAir>,
    pub samples: Rc<Vec<f32>>,
}

impl PartialEq for Sound {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.samples, &other.samples)
    }
}

#[derive(Clone, PartialEq)]
enum Request {
    Play,
    Download(String),
}

pub struct Audio {
    /// The latest that is ready.
    pub sound: Option<Sound>,
    pub player: Player,
    /// Starts or stops.
    pub play: Callback<MouseEvent>,
    pub download: Callback<MouseEvent>,
    /// A click is waiting for long audio.
    pub is_busy: bool,
}

#[hook]
pub fn use_audio(built: Option<&Rc<Built>>) -> Audio {
    let transmission = built.map(|built| built.transmission.clone());
    let is_long = transmission
        .as_ref()
        .is_some_and(|it| it.on_air_s() > LONG_S);
    let (player, sound, request) = (use_player(), use_state(|| None), use_state_eq(|| None));
    let making = use_memo(transmission.clone(), |transmission| {
        let make = |transmission: Rc<OnAir>| async move {
            Sound {
                samples: gather(transmission.samples()).await.into(),
                transmission,
            }
        };
        transmission
            .clone()
            .map(|transmission| make(transmission).boxed_local().shared())
    });
    {
        let (making, player, sound) = ((*making).clone(), player.clone(), sound.setter());
        use_job(transmission.clone(), move |_| async move {
            player.stop();
            TimeoutFuture::new(if is_long { LONG_SETTLE_MS } else { SETTLE_MS }).await;
            if let Some(making) = making {
                sound.set(Some(making.await));
            }
        });
    }
    {
        let (making, player, done) = ((*making).clone(), player.clone(), request.setter());
        use_job((*request).clone(), move |request| async move {
            if let (Some(request), Some(making)) = (request, making) {
                let Sound {
                    transmission,
                    samples,
                } = making.await;
                match request {
                    Request::Play => player.play(&samples, transmission.rate_hz()),
                    Request::Download(name) => {
                        download_wav(&name, &samples, transmission.rate_hz()).await
                    }
                }
                done.set(None);
            }
        });
    }
    let play = {
        let (player, request) = (player.clone(), request.setter());
        move |_| {
            if player.playing() {
                player.stop()
            } else {
                request.set(Some(Request::Play))
            }
        }
    };
    let download = {
        let (name, request) = (built.map(|built| built.wav_name()), request.setter());
        move |_| request.set(name.clone().map(Request::Download))
    };
    let is_busy = request.is_some() && is_long;
    Audio {
        sound: (*sound).clone(),
        player,
        play: play.into(),
        download: download.into(),
        is_busy,
    }
}
