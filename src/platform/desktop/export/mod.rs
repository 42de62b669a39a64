//! Exported games: a copy of `xfvm` for some system, which plays one cart and does nothing else.
//!
//! | system | form |
//! |---|---|
//! | Linux and the BSDs | The binary, with its [stamp] filled in and the game in a [tail] after it. |
//! | Windows | The same, with an icon among its resources and no console window. |
//! | macOS | An `.app` folder that holds the binary unchanged, since any change would undo its signature. |

mod app_bundle;
mod portable_executable;
pub mod stamp;
pub mod tail;

use std::io::{self, Write};
use std::path::Path;
use std::{env, fmt};

use super::icon::Icon;
use crate::platform::files::{self, Draft};
use crate::{Cart, Error};
use stamp::Stamp;

/// Far more than a binary with all its debugging information.
const BINARY_BYTES: usize = 2_000_000_000;

/// Words from the help of every release, including those that have no stamp.
const DESCRIPTION: &[u8] = b"A fantasy console for X-Forth";

pub struct Game {
    pub cart: Cart,
    pub icon: Icon,
}

/// The game that this program is an export of, if it is one.
pub fn own_game() -> Option<Result<Game, Error>> {
    match Stamp::own().tail_place {
        Some(place) => {
            Some(env::current_exe().map_err(tail::unreadable).and_then(|it| tail::read(&it, place)))
        }
        None => app_bundle::read(&env::current_exe().ok()?),
    }
}

/// Whether an export may replace what is at a path. One that has lost its game still counts.
pub fn is_exported_game(path: &Path) -> bool {
    if !path.is_file() {
        return app_bundle::is_one(path);
    }
    let has_game = |bytes: &[u8]| Stamp::find(bytes).is_some_and(|(_, stamp)| stamp.tail_place.is_some());
    files::read(path, BINARY_BYTES).is_ok_and(|bytes| tail::ends(&bytes) || has_game(&bytes))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum System {
    Unix,
    Windows,
    MacOs,
}

impl System {
    pub fn of(binary: &[u8]) -> Option<Self> {
        match binary {
            [0x7F, b'E', b'L', b'F', ..] => Some(Self::Unix),
            [b'M', b'Z', ..] => Some(Self::Windows),
            // For one kind of processor, or for several.
            [0xCF, 0xFA, 0xED, 0xFE, ..] | [0xCA, 0xFE, 0xBA, 0xBE, ..] => Some(Self::MacOs),
            _ => None,
        }
    }

    /// The system that a file's name promises, if it promises one.
    pub fn named_by(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::Windows, Self::MacOs].into_iter().find(|it| extension.eq_ignore_ascii_case(it.extension()))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Unix => "",
            Self::Windows => "exe",
            Self::MacOs => "app",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Unix => "Linux",
            Self::Windows => "Windows",
            Self::MacOs => "macOS",
        }
    }
}

/// Why a game can't be exported with a file.
pub enum WrongBinary {
    Unreadable(io::Error),
    NotAProgram,
    NotXfvm,
    /// With its release, if it says.
    TooOld(Option<[u16; 3]>),
    AlreadyAGame,
    Damaged,
}

impl fmt::Display for WrongBinary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ours = env!("CARGO_PKG_VERSION");
        match self {
            Self::Unreadable(cause) => write!(out, "Can't read the binary: {cause}"),
            Self::NotAProgram => write!(out, "This is not xfvm, nor any program for Linux, Windows or macOS"),
            Self::NotXfvm => write!(out, "This program is not xfvm"),
            Self::TooOld(Some([major, minor, patch])) => {
                write!(
                    out,
                    "This is xfvm {major}.{minor}.{patch}, which is too old for a game made with {ours}"
                )
            }
            Self::TooOld(None) => write!(out, "This xfvm is too old to export with"),
            Self::AlreadyAGame => write!(out, "This is an exported game, and not xfvm itself"),
            Self::Damaged => write!(out, "This xfvm is damaged or cut short"),
        }
    }
}

/// An `xfvm` that can play this release's carts.
pub struct Binary {
    pub system: System,
    bytes: Vec<u8>,
    /// With its offset.
    stamp: (usize, Stamp),
}

impl Binary {
    pub fn read(path: &Path) -> Result<Self, WrongBinary> {
        let bytes = files::read(path, BINARY_BYTES).map_err(WrongBinary::Unreadable)?;
        let system = System::of(&bytes).ok_or(WrongBinary::NotAProgram)?;
        let Some((offset, stamp)) = Stamp::find(&bytes) else {
            let is_xfvm = memchr::memmem::find(&bytes, DESCRIPTION).is_some();
            return Err(if is_xfvm { WrongBinary::TooOld(None) } else { WrongBinary::NotXfvm });
        };
        if stamp.tail_place.is_some() {
            Err(WrongBinary::AlreadyAGame)
        } else if stamp.release < Stamp::own().release {
            Err(WrongBinary::TooOld(Some(stamp.release)))
        } else if !is_whole(&bytes, system) {
            Err(WrongBinary::Damaged)
        } else {
            Ok(Self { system, bytes, stamp: (offset, stamp) })
        }
    }

    /// Writes the export, whole or not at all.
    pub fn export(self, game: &Game, path: &Path) -> io::Result<()> {
        let Self { system, mut bytes, stamp: (offset, stamp) } = self;
        match system {
            System::Unix => {}
            System::Windows => portable_executable::make_for_players(&mut bytes, &game.icon)?,
            System::MacOs => return app_bundle::write(path, &bytes, game),
        }
        let tail_place = Some(tail::append(&mut bytes, game));
        Stamp { tail_place, ..stamp }.write(&mut bytes[offset..]);
        write_program(path, &bytes)
    }
}

/// Catches a download that stopped early, where the format makes that easy.
fn is_whole(bytes: &[u8], system: System) -> bool {
    // A little-endian 64-bit ELF file says where its table of sections is, which comes last.
    let section_table = || Some(u64::from_le_bytes(*bytes.get(0x28..)?.first_chunk()?));
    match system {
        System::Unix if bytes.get(4..6) == Some(&[2, 1]) => section_table() < Some(bytes.len() as u64),
        System::Windows => portable_executable::is_whole(bytes),
        System::Unix | System::MacOs => true,
    }
}

fn write_program(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut draft = Draft::create(path)?;
    draft.file().write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        // Whoever may read it may run it.
        let mode = draft.file().metadata()?.permissions().mode();
        draft.file().set_permissions(PermissionsExt::from_mode(mode | (mode & 0o444) >> 2))?;
    }
    draft.finish()
}
