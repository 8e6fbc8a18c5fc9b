//! Drawn views of the Earth, in place of AntelSat's cameras.

use beaconscope_modem::sstv::{self, Picture};

const WIDTH: usize = 320;
const HEIGHT: usize = 256;
/// Lengths are in picture widths.
const EARTH_RADIUS: f32 = 0.95;
const AIR_DEPTH: f32 = 0.018;
/// How many of the largest clouds or lands span a radius.
const FEATURES_PER_RADIUS: f32 = 5.0;
/// Each halves the size of the details; the last is about as fine as Martin 2 resolves.
const OCTAVES: u32 = 5;

type Colour = [f32; 3];

/// What a picture is taken with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Camera {
    Visible,
    Infrared,
    TestCard,
}

impl Camera {
    pub(super) fn requested_by(payload: &[u8]) -> Option<Self> {
        let mut all = [Self::Visible, Self::Infrared, Self::TestCard].into_iter();
        all.find(|camera| camera.request().as_bytes() == payload)
    }

    pub(super) fn request(self) -> &'static str {
        match self {
            Self::Visible => "SV",
            Self::Infrared => "SI",
            Self::TestCard => "ST",
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Visible => "Picture in visible light",
            Self::Infrared => "Picture in near infrared",
            Self::TestCard => "Test card",
        }
    }
}

/// All that it takes to draw a picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scene {
    pub camera: Camera,
    pub sunlit: bool,
    pub seed: u32,
}

struct Palette {
    sea: Colour,
    forest: Colour,
    desert: Colour,
    air: Colour,
}

const VISIBLE: Palette = Palette {
    sea: [14.0, 62.0, 138.0],
    forest: [48.0, 112.0, 52.0],
    desert: [196.0, 168.0, 108.0],
    air: [120.0, 180.0, 255.0],
};
/// Water swallows near infrared, and leaves throw it back.
const INFRARED: Palette = Palette {
    sea: [14.0; 3],
    forest: [190.0; 3],
    desert: [120.0; 3],
    air: [70.0; 3],
};
const CLOUD: Colour = [250.0; 3];
const TOWN_LIGHT: Colour = [255.0, 214.0, 130.0];
const MOONLIGHT: f32 = 0.22;

pub(crate) fn photograph(scene: &Scene) -> Result<Picture, sstv::Error> {
    let palette = match scene.camera {
        Camera::Visible => &VISIBLE,
        Camera::Infrared => &INFRARED,
        Camera::TestCard => return Ok(Picture::test_card("CX1SAT SIMULATED")),
    };
    // The Earth lies below, somewhat to one side.
    let centre = [0.2 + 0.6 * lattice(0, 0, scene.seed), EARTH_RADIUS + 0.14];
    let pixel = |index: usize| {
        let at = [index % WIDTH, index / WIDTH].map(|pixels| pixels as f32 / WIDTH as f32);
        let [x, y] = [0, 1].map(|axis| (at[axis] - centre[axis]) / EARTH_RADIUS);
        view(x, y, scene, palette).map(|level| level as u8)
    };
    Picture::new(WIDTH, HEIGHT, (0..WIDTH * HEIGHT).flat_map(pixel).collect())
}

/// The colour at a place, given in radii from the Earth's centre.
fn view(x: f32, y: f32, scene: &Scene, palette: &Palette) -> Colour {
    let light = if scene.sunlit { 1.0 } else { MOONLIGHT };
    let radius = x.hypot(y);
    if radius >= 1.0 {
        return palette
            .air
            .map(|level| light * level * ((1.0 - radius) / AIR_DEPTH).exp());
    }
    // Ground near the horizon is seen at a slant.
    let stretch = FEATURES_PER_RADIUS * radius.asin() / radius.max(f32::EPSILON);
    let noise = |layer: u32, scale: f32| {
        fractal(
            x * stretch * scale,
            y * stretch * scale,
            scene.seed.wrapping_add(layer),
        )
    };
    let land = ramp(noise(1, 0.7), 0.50, 0.51);
    let ground = mix(
        palette.sea,
        mix(
            palette.forest,
            palette.desert,
            ramp(noise(2, 1.3), 0.42, 0.66),
        ),
        land,
    );
    let clouded = mix(ground, CLOUD, ramp(noise(3, 1.6), 0.52, 0.72));
    let lit = mix(clouded, palette.air, 0.75 * radius.powi(24)).map(|level| light * level);
    match (scene.sunlit, scene.camera) {
        (true, _) => lit,
        (false, Camera::Visible) => mix(lit, TOWN_LIGHT, land * ramp(noise(4, 7.0), 0.64, 0.76)),
        (false, _) => mix(lit, CLOUD, land * ramp(noise(4, 7.0), 0.64, 0.76)),
    }
}

fn mix(from: Colour, to: Colour, share: f32) -> Colour {
    [0, 1, 2].map(|channel| from[channel] + (to[channel] - from[channel]) * share)
}

/// Rises smoothly from 0 at `low` to 1 at `high`.
fn ramp(value: f32, low: f32, high: f32) -> f32 {
    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A cloudy pattern from 0 to 1.
fn fractal(x: f32, y: f32, seed: u32) -> f32 {
    let octave = |octave: u32| {
        let scale = (1 << octave) as f32;
        let (x, y, seed) = (
            x * scale,
            y * scale,
            seed.wrapping_mul(OCTAVES).wrapping_add(octave),
        );
        let (column, row) = (x.floor(), y.floor());
        let (across, down) = (ramp(x - column, 0.0, 1.0), ramp(y - row, 0.0, 1.0));
        let along = |row: i32| {
            lattice(column as i32, row, seed) * (1.0 - across)
                + lattice(column as i32 + 1, row, seed) * across
        };
        (along(row as i32) * (1.0 - down) + along(row as i32 + 1) * down) / (2.0 * scale)
    };
    (0..OCTAVES).map(octave).sum()
}

/// A random number from 0 to 1 that belongs to a grid point.
fn lattice(column: i32, row: i32, seed: u32) -> f32 {
    let point = u64::from(column as u16) << 48 | u64::from(row as u16) << 32 | u64::from(seed);
    fastrand::Rng::with_seed(point.wrapping_mul(0x9E37_79B9_7F4A_7C15)).f32()
}
