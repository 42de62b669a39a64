//! Exported games: a copy of this executable with a cart after its end.
//!
//! The tail is the game's name, the cart, their two lengths as 32-bit little-endian numbers, and [`MARK`].

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::platform::files::Draft;
use crate::{Cart, Error, limits};

const MARK: [u8; 8] = *b"\0XFVM\x01\r\n";
const FOOTER_BYTES: i64 = 16;

/// The lengths of the name and the cart, if the file is an exported game.
fn footer(file: &mut File) -> Option<[usize; 2]> {
    let mut footer = [0; FOOTER_BYTES as usize];
    file.seek(SeekFrom::End(-FOOTER_BYTES)).and_then(|_| file.read_exact(&mut footer)).ok()?;
    let numbers = footer.strip_suffix(&MARK)?.as_chunks().0;
    Some([0, 1].map(|index| u32::from_le_bytes(numbers[index]) as usize))
}

pub fn is_exported_game(path: &Path) -> bool {
    path.is_file() && File::open(path).is_ok_and(|mut file| footer(&mut file).is_some())
}

/// The cart that this executable carries, if it carries one.
pub fn own_cart() -> Option<Result<Cart, Error>> {
    let mut file = std::env::current_exe().and_then(File::open).ok()?;
    let [name_length, cart_length] = footer(&mut file)?;
    let mut read = || {
        if name_length.max(cart_length) > limits::CART_BYTES {
            return Err(io::Error::other("its length is wrong"));
        }
        let mut tail = vec![0; name_length + cart_length];
        file.seek(SeekFrom::End(-FOOTER_BYTES - tail.len() as i64))?;
        file.read_exact(&mut tail).map(|()| tail)
    };
    let tail = read().map_err(|error| Error::new(format!("Can't read the cart in this executable: {error}")));
    Some(tail.and_then(|tail| {
        let (name, cart) = tail.split_at(name_length);
        Ok(Cart { name: String::from_utf8_lossy(name).into(), ..Cart::from_bytes(cart)? })
    }))
}

/// Writes an executable that plays the cart, whole or not at all.
pub fn write(path: &Path, cart: &Cart) -> io::Result<()> {
    let (player, mut draft) = (std::env::current_exe()?, Draft::create(path)?);
    let file = draft.file();
    io::copy(&mut File::open(&player)?, file)?;
    let lengths = [cart.name.len(), cart.bytes().len()].map(|length| (length as u32).to_le_bytes());
    file.write_all(&[cart.name.as_bytes(), cart.bytes(), lengths.as_flattened(), &MARK].concat())?;
    file.set_permissions(fs::metadata(&player)?.permissions())?;
    draft.finish()
}
