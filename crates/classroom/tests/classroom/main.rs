//! Expected bits, places and checksums were worked out apart from the crates, from the AX.25 rules.

mod any_frame;
mod breaking;
mod labs;
mod layers;
mod lessons;
mod links;
mod moving;
mod packets;
mod pictures;
mod received;

use std::rc::Rc;

use beaconscope_classroom::{
    Action, Layer, Opening, Session, Spot, Subject, examples, explain, trail,
};
use beaconscope_modem::Mode;
use beaconscope_telemetry::Library;

const KITE_HEX: &str = "8a82a4a89040e09692a88a40406303f04869219c3d7e02";

fn library() -> Rc<Library> {
    thread_local!(static LIBRARY: Rc<Library> = Rc::new(examples::with_kite(&Library::new())));
    LIBRARY.with(Rc::clone)
}

fn open(opening: impl Into<Opening>) -> Session {
    Session::new(opening.into(), library())
}

fn kite() -> Session {
    open(examples::kite())
}

fn kite_in(mode: Mode) -> Subject {
    Subject::new(examples::kite().frame(), mode).unwrap()
}

fn visit(layer: Layer, index: usize) -> Action {
    Action::Visit(Spot::new(layer, index))
}

fn after(mut session: Session, actions: impl IntoIterator<Item = Action>) -> Session {
    actions.into_iter().for_each(|action| session.apply(action));
    session
}

fn sentence(session: &Session, layer: Layer, index: usize) -> String {
    explain(session.trace(), Spot::new(layer, index), session.lens()).text
}

/// The selection, as `layer` writes it.
fn written(session: &Session, layer: Layer) -> String {
    let steps = trail(session.trace(), session.selected(), session.lens());
    steps
        .into_iter()
        .find(|step| step.layer == layer)
        .unwrap()
        .text
}

/// One layer of the whole transmission, a character for each bit.
fn whole(session: &Session, layer: Layer) -> String {
    let bit = |at| written(&after(session.clone(), [visit(Layer::Air, at)]), layer);
    (0..session.trace().length()).map(bit).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{text:?} lacks {part:?}");
}
