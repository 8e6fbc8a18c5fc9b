//! The Build page's logic, driven as the page drives it.

mod channel;
mod describe;
mod design;
mod editor;
mod links;
mod packets;
mod received;
mod sound;

use std::rc::Rc;

use beaconscope_telemetry::Library;
use beaconscope_workbench::{
    Built, Content, Draft, Edit, Entry, Format, Packet, Part, Preview, Row,
};
use proptest::test_runner::{Config, RngSeed};

/// A draft with the library that it is edited against.
struct Editor {
    draft: Draft,
    library: Library,
}

impl Editor {
    fn new() -> Self {
        let library = Library::new();
        Self {
            draft: Draft::example(&library),
            library,
        }
    }

    fn with_format(id: &str) -> Self {
        let mut editor = Self::new();
        editor.edit(Edit::Format(Format::Library(id.into())));
        editor
    }

    fn with_text(text: &str) -> Self {
        let mut editor = Self::new();
        editor
            .edit(Edit::Entry(Entry::Text))
            .edit(Edit::Text(text.into()));
        editor
            .address(Part::Source, "N0CALL")
            .address(Part::SourceSsid, "0")
            .address(Part::Destination, "CQ");
        editor
    }

    fn edit(&mut self, edit: Edit) -> &mut Self {
        self.draft.apply(edit, &self.library);
        self
    }

    fn set(&mut self, name: &str, text: &str) -> &mut Self {
        self.edit(Edit::Value(name.into(), text.into()))
    }

    fn address(&mut self, part: Part, text: &str) -> &mut Self {
        self.edit(Edit::Envelope(part, text.into()))
    }

    fn preview(&self) -> Preview {
        Preview::new(&self.draft, &self.library)
    }

    #[track_caller]
    fn built(&self) -> Rc<Built> {
        let preview = self.preview();
        assert_eq!(preview.problems, Default::default());
        preview.built.unwrap()
    }

    #[track_caller]
    fn packet(&self) -> Packet {
        match &self.built().content {
            Content::Packet(packet) => packet.clone(),
            other => panic!("not a packet: {other:?}"),
        }
    }

    fn payload(&self) -> Vec<u8> {
        let packet = self.packet();
        packet.frame[packet.frame.len() - packet.payload_len..].to_vec()
    }

    fn row(&self, name: &str) -> Row {
        self.preview()
            .rows
            .into_iter()
            .find(|row| row.field.name == name)
            .unwrap()
    }

    fn broken_rules(&self) -> Vec<String> {
        self.built()
            .rules
            .iter()
            .filter(|rule| !rule.kept)
            .map(|rule| rule.text.clone())
            .collect()
    }
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
