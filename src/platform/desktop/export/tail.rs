//! The game that follows a binary: its icon as a PNG, its name, its cart, the last two's lengths as 32-bit
//! little-endian numbers, and [`MARK`].

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::super::icon::Icon;
use super::Game;
use crate::{Cart, Error, limits};

const MARK: [u8; 8] = *b"\0XFVM\x01\r\n";
const FOOTER_BYTES: usize = 16;

/// What the stamp says of the tail.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub end: u64,
    pub icon_length: u32,
}

pub fn append(binary: &mut Vec<u8>, Game { cart, icon }: &Game) -> Place {
    let icon = icon.png();
    let lengths = [cart.name.len(), cart.bytes().len()].map(|length| (length as u32).to_le_bytes());
    binary.extend([&icon, cart.name.as_bytes(), cart.bytes(), lengths.as_flattened(), &MARK].concat());
    Place { end: binary.len() as u64, icon_length: icon.len() as u32 }
}

/// Whether a tail ends these bytes.
pub fn ends(bytes: &[u8]) -> bool {
    bytes.ends_with(&MARK)
}

pub fn read(program: &Path, place: Place) -> Result<Game, Error> {
    let mut file = File::open(program).map_err(unreadable)?;
    // Signing adds to the file's end, and a packer changes what comes before the tail.
    let ends = [place.end, file.metadata().map_err(unreadable)?.len()];
    let footer_at = |end| Some((end, before(&mut file, end, FOOTER_BYTES).ok().filter(|it| self::ends(it))?));
    let Some((end, footer)) = ends.into_iter().find_map(footer_at) else {
        let error = Error::new(format!("{}: Its game is missing", program.display()));
        return Err(
            error.hint("the file was cut short, or changed by a tool such as `strip`; get a new copy")
        );
    };
    let lengths = [0, 1].map(|index| u32::from_le_bytes(footer.as_chunks().0[index]) as usize);
    let ([name_length, cart_length], icon_length) = (lengths, place.icon_length as usize);
    if name_length.max(cart_length).max(icon_length) > limits::CART_BYTES {
        return Err(unreadable(io::Error::other("its length is wrong")));
    }
    let length = icon_length + name_length + cart_length;
    let tail = before(&mut file, end - FOOTER_BYTES as u64, length).map_err(unreadable)?;
    let (icon, rest) = tail.split_at(icon_length);
    let (name, cart) = rest.split_at(name_length);
    Ok(Game {
        cart: Cart { name: String::from_utf8_lossy(name).into(), ..Cart::from_bytes(cart)? },
        icon: Icon::from_png(icon).unwrap_or_else(|_| Icon::of_xfvm()),
    })
}

fn before(file: &mut File, end: u64, length: usize) -> io::Result<Vec<u8>> {
    let start = end.checked_sub(length as u64).ok_or_else(|| io::Error::other("its length is wrong"))?;
    let mut bytes = vec![0; length];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut bytes).map(|()| bytes)
}

pub fn unreadable(cause: io::Error) -> Error {
    Error::new(format!("Can't read the cart in this executable: {cause}"))
}
