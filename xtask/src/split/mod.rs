//! Moves the code that a first visit seldom needs out of the page's module, into one that comes later.
//!
//! This is done after linking, so the source knows nothing of it. Both modules share one memory. A
//! function that has moved leaves a stub, which has `www/rest.js` link the second module if it has
//! not yet. So a wrong choice here costs a wait, and never a wrong result.

mod module;
mod write;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use module::Module;

/// A function moves if its name holds one of these paths, as its own or as a type argument.
const LATE: &[&str] = &[
    "beaconscope_classroom::labs::",
    "beaconscope_modem::iq::",
    "beaconscope_site::build::channel::",
    "beaconscope_site::build::handover::",
    "beaconscope_site::build::satellites::",
    "beaconscope_site::map::",
    "beaconscope_site::sky::",
    "beaconscope_site::worker::dongle::",
    "beaconscope_sky::orbit::",
    "beaconscope_sky::pass::",
    "beaconscope_station::sids::",
    "beaconscope_telemetry::kaitai::",
    "beaconscope_telemetry::ksy::",
    "beaconscope_workbench::design::",
    "saphyr",
    "sgp4::",
    "symphonia",
];

/// A function up to this size stays if the first half can reach it. Small ones are often shared:
/// the compiler merges those that are alike, under the name of any one.
const SMALL_BYTES: usize = 512;

/// Splits the module in a folder that Trunk has built.
pub fn site(folder: &Path) -> Result<()> {
    let first_path = folder.join("app_bg.wasm");
    let bytes = fs::read(&first_path)?;
    let module = Module::read(&bytes).context("reading the page's module")?;
    let moved = choose(&module)?;
    let (first, rest) = write::halves(&module, &moved)?;
    for half in [&first, &rest] {
        wasmparser::validate(half).context("checking the split modules")?;
    }
    fs::write(first_path, first)?;
    fs::write(folder.join("on-demand/rest.wasm"), rest)?;

    let (glue, imports) = (folder.join("app.js"), "\"./app_bg.js\": import0,");
    let linking = format!("{imports} rest: {{ link: () => link(wasm) }},");
    replace_once(&glue, imports, &linking)?;
    let importing =
        "import { link } from \"./rest.js\";\n".to_owned() + &fs::read_to_string(&glue)?;
    fs::write(glue, importing)?;
    replace_once(
        &folder.join("rest.js"),
        "IS_SPLIT = false",
        "IS_SPLIT = true",
    )
}

fn replace_once(path: &Path, old: &str, new: &str) -> Result<()> {
    let text = fs::read_to_string(path)?;
    let is_once = text.matches(old).count() == 1;
    ensure!(is_once, "expected {old} once in {}", path.display());
    Ok(fs::write(path, text.replace(old, new))?)
}

/// For each function, whether it moves: those that are named late, and those that only they call.
fn choose(module: &Module) -> Result<Vec<bool>> {
    let functions = &module.functions;
    for path in LATE {
        let is_used = functions.iter().any(|own| own.name.contains(path));
        ensure!(is_used, "no function's name holds {path}");
    }
    let is_late = |name: &str| LATE.iter().any(|path| name.contains(path));
    // A generic function that the first half calls may be merged too, whatever its size.
    let is_entry = |name: &str| {
        let own = name.trim_start_matches('<');
        LATE.iter().any(|path| own.starts_with(path))
    };

    let mut moved = vec![true; functions.len()];
    let mut staying: Vec<usize> = (0..functions.len())
        .filter(|&index| {
            let own = &functions[index];
            own.is_import || own.has_address && (own.size <= SMALL_BYTES || !is_late(&own.name))
        })
        .collect();
    while let Some(index) = staying.pop() {
        if std::mem::replace(&mut moved[index], false) {
            let callees = functions[index].callees.iter();
            staying.extend(callees.filter(|&&other| {
                functions[other].size <= SMALL_BYTES || !is_entry(&functions[other].name)
            }));
        }
    }
    Ok(moved)
}
