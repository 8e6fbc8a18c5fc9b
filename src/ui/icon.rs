//! Line icons on a grid of 24 by 24.

use yew::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    Play,
    Pause,
    Stop,
    Record,
    Microphone,
    File,
    Download,
    Copy,
    Link,
    Check,
    Close,
    Plus,
    Minus,
    Trash,
    Undo,
    Warning,
    Info,
    Left,
    Right,
    Up,
    Search,
    Settings,
    Satellite,
    Plot,
    Build,
    Layers,
    Wave,
    Print,
    Expand,
    Contrast,
    Sun,
    Moon,
    Book,
    Picture,
    Plug,
    Map,
    Star,
}

impl Icon {
    fn path(self) -> &'static str {
        match self {
            Self::Play => "M7 4.5v15l12.5-7.5z",
            Self::Pause => "M8 5v14M16 5v14",
            Self::Stop => "M6 6h12v12H6z",
            Self::Record => {
                "M12 4a8 8 0 1 0 .01 0M12 9.5a2.5 2.5 0 1 0 .01 0M12 11a1 1 0 1 0 .01 0"
            }
            Self::Microphone => {
                "M9 6a3 3 0 0 1 6 0v5a3 3 0 0 1-6 0zM5.5 11a6.5 6.5 0 0 0 13 0M12 17.5V21"
            }
            Self::File => "M3 19V5h6l2 2.5h8V11M3 19l3-8h16l-3 8z",
            Self::Download => "M12 4v11M7.5 10.5 12 15l4.5-4.5M4 16v4h16v-4",
            Self::Copy => "M9 9h11v11H9zM5 15H4V4h11v1",
            Self::Link => {
                "M9 15l6-6M11 6.5l1.5-1.5a4.6 4.6 0 0 1 6.5 6.5L17.5 13M13 17.5 11.5 19A4.6 4.6 0 0 1 5 12.5L6.5 11"
            }
            Self::Check => "M4.5 12.5l5 5 10-11",
            Self::Close => "M6 6l12 12M18 6 6 18",
            Self::Plus => "M12 5v14M5 12h14",
            Self::Minus => "M5 12h14",
            Self::Trash => "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
            Self::Undo => "M8 4 4 8l4 4M4 8h10a5.5 5.5 0 0 1 0 11H8",
            Self::Warning => "M12 3.5 2.5 20h19zM12 10v4.5M12 17.2v.1",
            Self::Info => "M12 3a9 9 0 1 0 .01 0M12 11v5.5M12 7.7v.1",
            Self::Left => "M15 5l-7 7 7 7",
            Self::Right => "M9 5l7 7-7 7",
            Self::Up => "M5 15l7-7 7 7",
            Self::Search => "M10.5 4a6.5 6.5 0 1 0 .01 0M15.5 15.5l5 5",
            Self::Settings => {
                "M4 7h9M17 7h3M4 17h3M11 17h9M15 5a2 2 0 1 0 .01 0M9 15a2 2 0 1 0 .01 0"
            }
            Self::Satellite => {
                "M12 8l4 4-4 4-4-4zM6 2l4 4-4 4-4-4zM18 14l4 4-4 4-4-4zM8 8l2 2M14 14l2 2M3 16a5 5 0 0 0 5 5M14 10l3-3"
            }
            Self::Plot => "M4 4v16h16M8 15l3.5-5 3.5 3 5-7",
            Self::Build => "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
            Self::Layers => "M12 3l9 5-9 5-9-5zM3 12l9 5 9-5M3 16l9 5 9-5",
            Self::Wave => {
                "M2 12c2 0 2-7 4.5-7S9 19 11.5 19 13.5 7 15.5 7s1.5 9 3.5 9c1.3 0 1.5-4 3-4"
            }
            Self::Print => "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z",
            Self::Expand => "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
            Self::Contrast => "M12 4a8 8 0 1 0 .01 0M12 4v16M12 8h6M12 12h8M12 16h6",
            Self::Sun => {
                "M12 8a4 4 0 1 0 .01 0M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6 19 19M5 19l1.4-1.4M17.6 6.4 19 5"
            }
            Self::Book => {
                "M12 6.5C10 5 7 4.5 3 5v13c4-.5 7 0 9 1.5 2-1.5 5-2 9-1.5V5c-4-.5-7 0-9 1.5v13"
            }
            Self::Picture => "M3 5h18v14H3zM3 16l5-5 4 4 3-3 6 5M16 8.5v.1",
            Self::Map => "M3 6l6-2 6 2 6-2v14l-6 2-6-2-6 2zM9 4v14M15 6v14",
            Self::Plug => "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4",
            Self::Star => {
                "M12 3l2.7 5.8 6.3.8-4.6 4.3 1.2 6.3-5.6-3.1-5.6 3.1 1.2-6.3L3 9.6l6.3-.8z"
            }
            Self::Moon => "M20 14.5A8.5 8.5 0 1 1 9.5 4 7.6 7.6 0 0 0 20 14.5z",
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct GlyphProps {
    pub icon: Icon,
}

/// An icon beside text, hidden from screen readers.
#[component]
pub fn Glyph(props: &GlyphProps) -> Html {
    html! {
        <svg class="glyph" viewBox="0 0 24 24" aria-hidden="true"><path d={props.icon.path()} /></svg>
    }
}
