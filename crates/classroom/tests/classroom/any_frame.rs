use beaconscope_classroom::scene::{Medium, Scene, eye_diagram, overview, slide};
use beaconscope_classroom::{Anatomy, Diagnosis, ShiftRegister, worksheet};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Real frames, arbitrary bytes, and bytes so full of ones that any flip upsets the framing.
fn frames() -> impl Strategy<Value = Vec<u8>> {
    let bytes = |byte| prop::collection::vec(byte, 15..40);
    prop_oneof![
        Just(examples::kite().frame().to_vec()),
        bytes(any::<u8>().boxed()),
        bytes(prop::sample::select(vec![0x7E, 0xFF, 0xF8, 0x1F, 0x3E, b'A']).boxed()),
    ]
}

fn actions() -> impl Strategy<Value = Vec<Action>> {
    let spot = (prop::sample::select(Layer::ALL.to_vec()), 0..260_usize)
        .prop_map(|(l, i)| Spot::new(l, i));
    let flip = (
        0..260_usize,
        prop::sample::select(vec![Action::FlipBit, Action::FlipTone]),
    );
    let other = prop_oneof![
        spot.prop_map(Action::Frame),
        any::<bool>().prop_map(Action::Stuffing),
        any::<bool>().prop_map(|down| Action::Across { down }),
        (-6..12_i8).prop_map(|db| Action::Noise(Some(db))),
        (0.01..50.0).prop_map(|factor| Action::Zoom(factor, None)),
        Just(Action::Along(isize::MAX)),
        Just(Action::Undo),
    ];
    let step = (flip, other).prop_map(|((at, flip), other)| [visit(Layer::Air, at), flip, other]);
    prop::collection::vec(step, 0..4).prop_map(|steps| steps.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_cell_is_in_order_explained_and_drawn(
        frame in frames(),
        mode in prop::sample::select(Mode::PACKET),
        actions in actions(),
        width in 200.0..1600.0,
    ) {
        let subject = Subject::new(&frame, mode).unwrap();
        prop_assert!(worksheet::exercises(&subject, &library(), false).len() >= 2);
        let session = after(open(subject), actions);
        let trace = session.trace();
        for layer in trace.layers() {
            let mut end = 0;
            for spot in (0..trace.count(layer)).map(|index| Spot::new(layer, index)) {
                let span = trace.span(spot);
                prop_assert!(end <= span.start && span.start < span.end && span.end <= trace.length());
                end = span.end;
                prop_assert!(sentence(&session, layer, spot.index).ends_with('.'));
                if layer >= Layer::Bytes {
                    let groups = Anatomy::of(trace, spot).map(|anatomy| anatomy.groups);
                    prop_assert!(groups.is_none_or(|groups| groups.iter().map(|g| g.bits.len()).sum::<usize>() == 8));
                    let register = ShiftRegister::at(trace, spot);
                    prop_assert!(register.is_none_or(|register| register.taken <= register.total));
                    prop_assert_eq!(trail(trace, spot, session.lens()).len(), trace.layers().count());
                }
            }
        }
        for spot in Diagnosis::of(trace).steps.iter().filter_map(|step| step.spot) {
            prop_assert!(spot.index < trace.count(spot.layer));
        }
        let scene = Scene::new(trace, session.lens(), session.view(), width);
        let pictures = [
            scene.layers(Medium::Screen),
            scene.highlight(session.selected()),
            overview(&session, width),
            slide(&session),
        ];
        for svg in pictures.into_iter().chain(eye_diagram(trace, 0)) {
            prop_assert!(roxmltree::Document::parse(&svg).is_ok() && !svg.contains("NaN"));
        }
    }
}
