//! What the stand tells passers-by besides the show: the next pass of the ISS, and its own address.

use beaconscope_station::Timestamp;
use beaconscope_telemetry::sky::{Pass, compass_point};
use gloo::timers::callback::Interval;
use qrcodegen::{QrCode, QrCodeEcc};
use yew::prelude::*;

use crate::browser;
use crate::route::{self, Place, Route};
use crate::state::sky::{Sky, use_sky};

const ISS: u32 = 25_544;
const SEARCHED_S: i64 = 3 * 86_400;
/// The light border that ISO/IEC 18004 asks for, in modules.
const QUIET_ZONE: i32 = 4;

/// The pass that is under way, or else the next. `None` without a place and recent elements.
pub fn next_pass(sky: &Sky, now: Timestamp) -> Option<Pass> {
    let until = Timestamp::from_second(now.as_second() + SEARCHED_S).ok()?;
    sky.orbit_at(ISS, now)?
        .passes(&sky.place()?, now, until)
        .into_iter()
        .find(|pass| pass.set > now)
}

#[component]
pub fn Countdown() -> Html {
    let (sky, now, redraw) = (use_sky(), browser::now(), use_force_update());
    use_effect_with((), move |()| {
        let ticking = Interval::new(1000, move || redraw.force_update());
        move || drop(ticking)
    });
    let inputs = (
        now.as_second() / 30,
        sky.place(),
        std::rc::Rc::as_ptr(&sky.orbits),
    );
    let Some(pass) = &*use_memo(inputs, |_| next_pass(&sky, now)) else {
        return Html::default();
    };
    let (title, until) = match pass.rise <= now {
        true => ("The space station is up, and sets in", pass.set),
        false => ("The space station rises in", pass.rise),
    };
    let left = match (until.as_second() - now.as_second()).max(0) {
        seconds @ ..3600 => format!("{} min {:02} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {:02} min", seconds / 3600, seconds / 60 % 60),
    };
    let [from, to] = [pass.rise_azimuth_deg, pass.set_azimuth_deg].map(compass_point);
    html! {
        <p class="demo-countdown">
            <span>{ title }{ " " }<b role="timer">{ left }</b></span>
            <span class="muted">{ format!("From {from} to {to}, up to {:.0}° high", pass.peak_elevation_deg) }</span>
        </p>
    }
}

/// The stand's address, without the options that need this browser's formats or radio.
pub fn address() -> String {
    route::absolute(&Route::to(Place::Demo))
}

#[component]
pub fn Code() -> Html {
    let drawn = use_memo((), |()| {
        let code = QrCode::encode_text(&address(), QrCodeEcc::Medium).ok()?;
        let modules = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
        let dark = modules.filter(|(x, y)| code.get_module(*x, *y));
        let path: String = dark
            .map(|(x, y)| format!("M{} {}h1v1h-1z", x + QUIET_ZONE, y + QUIET_ZONE))
            .collect();
        Some((code.size() + 2 * QUIET_ZONE, AttrValue::from(path)))
    });
    html! {
        <section class="demo-card demo-code">
            <h2 class="label">{ "Take it home" }</h2>
            if let Some((size, path)) = &*drawn {
                <svg viewBox={format!("0 0 {size} {size}")} role="img" aria-label="This page's address as a QR code"><path d={path} /></svg>
            }
            <p class="muted">{ address() }</p>
        </section>
    }
}
