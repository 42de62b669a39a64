//! The 56 colours: the console's own, or those that a cart brings.

/// How many colours there are.
pub const COLOURS: usize = 56;

/// Each colour as `0xRRGGBB`: eight greys, then twelve hues in four shades from dark to light.
#[rustfmt::skip]
const STANDARD: [u32; COLOURS] = [
    0x000000, 0x242424, 0x484848, 0x7C7C7C, 0x9C9C9C, 0xBCBCBC, 0xDCDCDC, 0xFCFCFC,
    0x0000FC, 0x0078F8, 0x3CBCFC, 0xA4E4FC,
    0x0000BC, 0x0058F8, 0x6888FC, 0xB8B8F8,
    0x4428BC, 0x6844FC, 0x9878F8, 0xD8B8F8,
    0x940084, 0xD800CC, 0xF878F8, 0xF8B8F8,
    0xA80020, 0xE40058, 0xF85898, 0xF8A4C0,
    0xA81000, 0xF83800, 0xF87858, 0xF0D0B0,
    0x881400, 0xE45C10, 0xFCA044, 0xFCE0A8,
    0x503000, 0xAC7C00, 0xF8B800, 0xF8D878,
    0x007800, 0x00B800, 0xB8F818, 0xD8F878,
    0x006800, 0x00A800, 0x58D854, 0xB8F8B8,
    0x005800, 0x00A844, 0x58F898, 0xB8F8D8,
    0x004058, 0x008888, 0x00E8D8, 0x00FCFC,
];

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// What each of the colours looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Palette([u32; COLOURS]);

impl Default for Palette {
    fn default() -> Self {
        Self::STANDARD
    }
}

impl Palette {
    pub const STANDARD: Self = Self(STANDARD);

    /// These colours from 0 on, and then the rest of the standard ones.
    pub fn starting_with(colours: &[Rgb]) -> Self {
        let mut palette = Self::STANDARD;
        for (place, &[red, green, blue]) in palette.0.iter_mut().zip(colours) {
            *place = u32::from_be_bytes([0, red, green, blue]);
        }
        palette
    }

    /// A colour, which is taken mod 56, as `0xRRGGBB`.
    pub const fn packed(&self, colour: u8) -> u32 {
        self.0[colour as usize % COLOURS]
    }

    /// A colour, which is taken mod 56.
    pub const fn rgb(&self, colour: u8) -> Rgb {
        let [_, red, green, blue] = self.packed(colour).to_be_bytes();
        [red, green, blue]
    }

    pub fn colours(&self) -> [Rgb; COLOURS] {
        std::array::from_fn(|colour| self.rgb(colour as u8))
    }

    /// The colour that is nearest in red, green and blue. The lowest wins a tie.
    pub fn nearest(&self, rgb: Rgb) -> u8 {
        let distance = |&colour: &u8| -> u32 {
            let pairs = self.rgb(colour).into_iter().zip(rgb);
            pairs.map(|(one, other)| u32::from(one.abs_diff(other)).pow(2)).sum()
        };
        (0..COLOURS as u8).min_by_key(distance).unwrap_or(0)
    }
}
