//! A picture to send when there is none, which shows slant, colour and sharpness at a glance.

use super::Picture;

const WIDTH: usize = 320;
const HEIGHT: usize = 256;
const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];
const NAVY: [u8; 3] = [16, 32, 80];
/// With the space after it.
const GLYPH_WIDTH: usize = 6;
const GLYPH_HEIGHT: usize = 7;
/// Any more would be too small to survive the transmission.
const LONGEST_CAPTION: usize = 25;

/// Rows from the top, parted by spaces.
const GLYPHS: &[(char, &[u8; GLYPH_WIDTH * GLYPH_HEIGHT - 1])] = &[
    ('A', b".###. #...# #...# ##### #...# #...# #...#"),
    ('B', b"####. #...# #...# ####. #...# #...# ####."),
    ('C', b".###. #...# #.... #.... #.... #...# .###."),
    ('D', b"####. #...# #...# #...# #...# #...# ####."),
    ('E', b"##### #.... #.... ####. #.... #.... #####"),
    ('F', b"##### #.... #.... ####. #.... #.... #...."),
    ('G', b".###. #...# #.... #..## #...# #...# .###."),
    ('H', b"#...# #...# #...# ##### #...# #...# #...#"),
    ('I', b".###. ..#.. ..#.. ..#.. ..#.. ..#.. .###."),
    ('J', b"....# ....# ....# ....# #...# #...# .###."),
    ('K', b"#...# #..#. #.#.. ##... #.#.. #..#. #...#"),
    ('L', b"#.... #.... #.... #.... #.... #.... #####"),
    ('M', b"#...# ##.## #.#.# #.#.# #...# #...# #...#"),
    ('N', b"#...# ##..# ##..# #.#.# #..## #..## #...#"),
    ('O', b".###. #...# #...# #...# #...# #...# .###."),
    ('P', b"####. #...# #...# ####. #.... #.... #...."),
    ('Q', b".###. #...# #...# #...# #.#.# #..#. .##.#"),
    ('R', b"####. #...# #...# ####. #..#. #...# #...#"),
    ('S', b".#### #.... #.... .###. ....# ....# ####."),
    ('T', b"##### ..#.. ..#.. ..#.. ..#.. ..#.. ..#.."),
    ('U', b"#...# #...# #...# #...# #...# #...# .###."),
    ('V', b"#...# #...# #...# #...# .#.#. .#.#. ..#.."),
    ('W', b"#...# #...# #...# #.#.# #.#.# ##.## #...#"),
    ('X', b"#...# #...# .#.#. ..#.. .#.#. #...# #...#"),
    ('Y', b"#...# #...# .#.#. ..#.. ..#.. ..#.. ..#.."),
    ('Z', b"##### ....# ...#. ..#.. .#... #.... #####"),
    ('0', b".###. #...# #..## #.#.# ##..# #...# .###."),
    ('1', b"..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###."),
    ('2', b".###. #...# ....# ..##. .#... #.... #####"),
    ('3', b"####. ....# ....# .###. ....# ....# ####."),
    ('4', b"#..#. #..#. #..#. ##### ...#. ...#. ...#."),
    ('5', b"##### #.... ####. ....# ....# #...# .###."),
    ('6', b".###. #.... #.... ####. #...# #...# .###."),
    ('7', b"##### ....# ...#. ...#. ..#.. ..#.. ..#.."),
    ('8', b".###. #...# #...# .###. #...# #...# .###."),
    ('9', b".###. #...# #...# .#### ....# ....# .###."),
    ('-', b"..... ..... ..... .###. ..... ..... ....."),
    ('/', b"....# ....# ...#. ..#.. .#... #.... #...."),
    ('.', b"..... ..... ..... ..... ..... ..... ..#.."),
];

impl Picture {
    /// Colour bars, a caption, a grey ramp and ever finer stripes, 320 by 256. The caption shows
    /// up to 25 letters, digits and `-/.`; any other character is left blank.
    pub fn test_card(caption: &str) -> Self {
        let caption: Vec<char> = caption.trim().chars().take(LONGEST_CAPTION).collect();
        Self::from_fn(WIDTH, HEIGHT, |x, y| match y {
            0..96 => {
                let bar = 7 - x * 8 / WIDTH;
                [2, 4, 1].map(|bit| if bar & bit == 0 { 0 } else { 255 })
            }
            96..176 if is_ink(&caption, x, y - 96, 80) => WHITE,
            96..176 => NAVY,
            176..216 => [(x * 255 / (WIDTH - 1)) as u8; 3],
            _ if (x / (16 >> (x * 4 / WIDTH))).is_multiple_of(2) => WHITE,
            _ => BLACK,
        })
    }
}

/// Whether the caption, centred in a band of `band_height` rows, covers a pixel.
fn is_ink(caption: &[char], x: usize, y: usize, band_height: usize) -> bool {
    let columns = (caption.len() * GLYPH_WIDTH).max(2) - 1;
    let scale = ((WIDTH - 16) / columns).min(8);
    let ink = || {
        let column = x.checked_sub((WIDTH - columns * scale) / 2)? / scale;
        let row = y.checked_sub((band_height - GLYPH_HEIGHT * scale) / 2)? / scale;
        let letter = caption.get(column / GLYPH_WIDTH)?.to_ascii_uppercase();
        let (_, glyph) = GLYPHS.iter().find(|(drawn, _)| *drawn == letter)?;
        glyph.get(row * GLYPH_WIDTH + column % GLYPH_WIDTH)
    };
    ink() == Some(&b'#')
}
