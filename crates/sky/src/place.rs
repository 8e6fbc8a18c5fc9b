//! A place on Earth, given as a Maidenhead locator or as coordinates.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The Earth's mean radius, for distances along the ground.
pub(crate) const MEAN_RADIUS_KM: f64 = 6371.0088;
/// Into how many parts each pair of a locator's characters divides the square before it.
const DIVISIONS: [u32; 5] = [18, 10, 24, 10, 24];

/// A point on the WGS 84 ellipsoid. It is stored as `[latitude, longitude]`.
///
/// It parses from a locator (`JO62`, `JO62qm`), or from latitude then longitude, as
/// `52.52, 13.40`, `33.9S 18.4E` or `52°31'12"N 13°24'18"E`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "[f64; 2]", into = "[f64; 2]")]
pub struct Place {
    latitude_deg: f64,
    longitude_deg: f64,
}

/// Why text or numbers name no place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlaceError {
    /// It is in no known form.
    #[error("write a locator such as JO62qm, or latitude and longitude such as 52.52,13.40")]
    Unreadable,
    /// The latitude is beyond a pole.
    #[error("the latitude, which comes first, must be from -90 to 90")]
    Latitude,
    /// The longitude is beyond the date line.
    #[error("the longitude must be from -180 to 180, with west negative")]
    Longitude,
}

impl Place {
    /// The place at these degrees north and east.
    pub fn new(latitude_deg: f64, longitude_deg: f64) -> Result<Self, PlaceError> {
        if !(-90.0..=90.0).contains(&latitude_deg) {
            return Err(PlaceError::Latitude);
        }
        if !(-180.0..=180.0).contains(&longitude_deg) {
            return Err(PlaceError::Longitude);
        }
        Ok(Self {
            latitude_deg,
            longitude_deg,
        })
    }

    pub(crate) fn from_radians(latitude: f64, longitude: f64) -> Self {
        Self {
            latitude_deg: latitude.to_degrees().clamp(-90.0, 90.0),
            longitude_deg: (longitude.to_degrees() + 180.0).rem_euclid(360.0) - 180.0,
        }
    }

    pub(crate) fn radians(&self) -> (f64, f64) {
        (
            self.latitude_deg.to_radians(),
            self.longitude_deg.to_radians(),
        )
    }

    /// Degrees north.
    pub fn latitude_deg(&self) -> f64 {
        self.latitude_deg
    }

    /// Degrees east.
    pub fn longitude_deg(&self) -> f64 {
        self.longitude_deg
    }

    /// Its six-character locator, such as `JO62qm`.
    pub fn locator(&self) -> String {
        const SQUARES: u32 = DIVISIONS[0] * DIVISIONS[1] * DIVISIONS[2];
        let square = |part: f64| ((part * f64::from(SQUARES) + 1e-9) as u32).min(SQUARES - 1);
        let east = square(self.longitude_deg / 360.0 + 0.5);
        let north = square(self.latitude_deg / 180.0 + 0.5);
        let pairs = [(b'A', 240, 18), (b'0', 24, 10), (b'a', 1, 24)];
        let pair = |(first, size, count): (u8, u32, u32)| {
            [east, north].map(|square| char::from(first + (square / size % count) as u8))
        };
        pairs.into_iter().flat_map(pair).collect()
    }

    /// The great-circle distance to `other`.
    pub fn distance_km(&self, other: &Self) -> f64 {
        let [east, north, up] = self.direction_of(other);
        east.hypot(north).atan2(up) * MEAN_RADIUS_KM
    }

    /// The direction in which `other` lies, clockwise from north.
    pub fn bearing_deg(&self, other: &Self) -> f64 {
        let [east, north, _] = self.direction_of(other);
        east.atan2(north).to_degrees().rem_euclid(360.0)
    }

    /// The place that lies this far along a great circle.
    #[must_use]
    pub fn toward(&self, bearing_deg: f64, distance_km: f64) -> Self {
        let (latitude, longitude) = self.radians();
        let (sin, cos) = latitude.sin_cos();
        let (along, up) = (distance_km / MEAN_RADIUS_KM).sin_cos();
        let (east, north) = bearing_deg.to_radians().sin_cos();
        let (x, y) = (up * cos - along * north * sin, along * east);
        let z = up * sin + along * north * cos;
        Self::from_radians(z.atan2(x.hypot(y)), longitude + y.atan2(x))
    }

    /// The unit vector from the Earth's centre to `other`, as east, north and up here.
    fn direction_of(&self, other: &Self) -> [f64; 3] {
        let ((here, from), (there, to)) = (self.radians(), other.radians());
        let (x, y, z) = (
            there.cos() * (to - from).cos(),
            there.cos() * (to - from).sin(),
            there.sin(),
        );
        [
            y,
            z * here.cos() - x * here.sin(),
            z * here.sin() + x * here.cos(),
        ]
    }
}

/// The nearest of the sixteen points of the compass, such as `NNE`.
pub fn compass_point(azimuth_deg: f64) -> &'static str {
    const POINTS: [&str; 16] = [
        "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW",
        "NW", "NNW",
    ];
    POINTS[(azimuth_deg.rem_euclid(360.0) / 22.5).round() as usize % POINTS.len()]
}

/// Latitude and longitude of the middle of a locator's square.
fn read_locator(text: &str) -> Option<[f64; 2]> {
    let (pairs, []) = text.as_bytes().as_chunks::<2>() else {
        return None;
    };
    if !(2..=DIVISIONS.len()).contains(&pairs.len()) {
        return None;
    }
    let (mut corner, mut size) = ([0.0; 2], 1.0);
    for (pair, divisions) in pairs.iter().zip(DIVISIONS) {
        size /= f64::from(divisions);
        let first = if divisions == 10 { b'0' } else { b'A' };
        for (sum, character) in corner.iter_mut().zip(pair) {
            let step = u32::from(character.checked_sub(first)?);
            *sum += size * f64::from((step < divisions).then_some(step)?);
        }
    }
    let [east, north] = corner.map(|part| part + size / 2.0 - 0.5);
    Some([north * 180.0, east * 360.0])
}

/// Degrees, then perhaps minutes and seconds, with a sign or a hemisphere. Also gives the hemisphere.
fn read_angle(text: &str) -> Option<(f64, Option<char>)> {
    let text = text.trim_matches([' ', ',', ';']).replace(',', ".");
    let hemisphere = text.chars().find(|c| is_hemisphere(*c));
    let text = text.replacen(is_hemisphere, " ", 1);
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let parts = unsigned.split([' ', '°', 'º', '\'', '"', '′', '″', '’', '”']);
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    if !(1..=3).contains(&parts.len()) || hemisphere.is_some() && text.starts_with('-') {
        return None;
    }
    let mut degrees = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let is_last = index + 1 == parts.len();
        let is_plain = part
            .chars()
            .all(|c| c.is_ascii_digit() || c == '.' && is_last);
        let number: f64 = part.parse().ok().filter(|_| is_plain)?;
        degrees += (index == 0 || number < 60.0).then_some(number)? / 60f64.powi(index as i32);
    }
    let is_negative = text.starts_with('-') || matches!(hemisphere, Some('S' | 'W'));
    Some((if is_negative { -degrees } else { degrees }, hemisphere))
}

fn is_hemisphere(character: char) -> bool {
    "NSEW".contains(character)
}

fn read_coordinates(text: &str) -> Option<[f64; 2]> {
    let text = text.trim_matches(['(', ')', '[', ']', ' ']);
    let only = |separator: &str| {
        text.split_once(separator)
            .filter(|(_, rest)| !rest.contains(separator))
    };
    let (first, second) = if text.starts_with(is_hemisphere) {
        text.split_at(text.rfind(is_hemisphere)?)
    } else if let Some(letter) = text.find(is_hemisphere) {
        text.split_at(letter + 1)
    } else {
        // Commas come last, since they may be decimal marks.
        [";", "/", ", ", " ", ","].into_iter().find_map(only)?
    };
    match (read_angle(first)?, read_angle(second)?) {
        ((north, None | Some('N' | 'S')), (east, None | Some('E' | 'W')))
        | ((east, Some('E' | 'W')), (north, Some('N' | 'S'))) => Some([north, east]),
        _ => None,
    }
}

impl FromStr for Place {
    type Err = PlaceError;

    fn from_str(text: &str) -> Result<Self, PlaceError> {
        let words: Vec<_> = text.split_whitespace().collect();
        let text = words.join(" ").to_ascii_uppercase().replace('−', "-");
        read_locator(&text.replace(' ', ""))
            .or_else(|| read_coordinates(&text))
            .ok_or(PlaceError::Unreadable)?
            .try_into()
    }
}

impl TryFrom<[f64; 2]> for Place {
    type Error = PlaceError;

    fn try_from([latitude_deg, longitude_deg]: [f64; 2]) -> Result<Self, PlaceError> {
        Self::new(latitude_deg, longitude_deg)
    }
}

impl From<Place> for [f64; 2] {
    fn from(place: Place) -> Self {
        [place.latitude_deg, place.longitude_deg]
    }
}

/// As `52.5200°N 13.4050°E`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (north, east) = (self.latitude_deg, self.longitude_deg);
        let north_or_south = if north < 0.0 { 'S' } else { 'N' };
        let east_or_west = if east < 0.0 { 'W' } else { 'E' };
        write!(
            f,
            "{:.4}°{north_or_south} {:.4}°{east_or_west}",
            north.abs(),
            east.abs()
        )
    }
}
