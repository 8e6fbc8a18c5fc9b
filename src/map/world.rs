//! Coastlines and borders, fetched when first wanted. `xtask/scripts/world.js` makes the file.

use std::cell::OnceCell;
use std::rc::Rc;

use js_sys::{Array, JSON};
use wasm_bindgen::JsValue;
use web_sys::Path2d;

use crate::browser::{self, error_text};

/// The paths' units across the world.
pub const UNITS: f64 = 65_536.0;

pub struct Shape {
    /// West, north, east and south.
    pub bounds: [f64; 4],
    pub is_land: bool,
    pub path: Path2d,
}

/// The coarse shapes, then the fine ones.
pub struct World(pub [Vec<Shape>; 2]);

thread_local!(static WORLD: OnceCell<Rc<World>> = const { OnceCell::new() });

pub async fn load() -> Result<Rc<World>, String> {
    if let Some(world) = WORLD.with(|world| world.get().cloned()) {
        return Ok(world);
    }
    let file = browser::fetch_asset("on-demand/world.json").await?;
    let json = JSON::parse(&String::from_utf8_lossy(&file)).map_err(|error| error_text(&error))?;
    let shapes = |level| {
        Array::from(&Array::from(&json).get(level))
            .iter()
            .filter_map(shape)
            .collect()
    };
    let world = Rc::new(World([0, 1].map(shapes)));
    Ok(WORLD.with(|kept| kept.get_or_init(|| world).clone()))
}

fn shape(row: JsValue) -> Option<Shape> {
    let row = Array::from(&row);
    Some(Shape {
        bounds: [0, 1, 2, 3].map(|side| row.get(side).as_f64().unwrap_or(0.0) / UNITS),
        is_land: row.get(4).is_truthy(),
        path: Path2d::new_with_path_string(&row.get(5).as_string()?).ok()?,
    })
}
