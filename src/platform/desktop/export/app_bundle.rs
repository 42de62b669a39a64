//! A game for macOS, as an `.app` folder.
//!
//! The cart and the icon are in `Contents/Resources`, where signing covers them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::super::icon::Icon;
use super::{Game, write_program};
use crate::platform::files;
use crate::{Cart, Error};

const PROPERTIES: &str = "Contents/Info.plist";
const RESOURCES: &str = "Contents/Resources";

/// The property that marks a folder as one of ours.
const OUR_KEY: &str = "XFVMGame";

/// The kinds of picture in an `.icns` file that may be PNGs, with their sides.
const ICON_KINDS: [(&[u8; 4], u32); 3] = [(b"ic11", 32), (b"ic07", 128), (b"ic08", 256)];

pub fn is_one(bundle: &Path) -> bool {
    // A maker may have turned the list into its binary form, where the key is still plain.
    let has_key = |bytes: Vec<u8>| memchr::memmem::find(&bytes, OUR_KEY.as_bytes()).is_some();
    fs::read(bundle.join(PROPERTIES)).is_ok_and(has_key)
}

/// The game, if the program is in an exported folder.
pub fn read(program: &Path) -> Option<Result<Game, Error>> {
    let folder = program.parent().filter(|folder| folder.ends_with("Contents/MacOS"))?;
    let resources = folder.ancestors().nth(2).filter(|bundle| is_one(bundle))?.join(RESOURCES);
    let paths = fs::read_dir(&resources).into_iter().flatten().flatten().map(|entry| entry.path());
    // Copying through another system can leave a `._` file beside each real one.
    let is_cart = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.ends_with(".xfb") && !name.starts_with("._")
    };
    let missing = || Error::new(format!("{}: Its game is missing", resources.display()));
    let cart = paths.filter(is_cart).min().ok_or_else(missing).and_then(|path| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Cart { name, ..Cart::open(path)? })
    });
    // macOS takes the game's icon from the folder.
    Some(cart.map(|cart| Game { cart, icon: Icon::of_xfvm() }))
}

/// Makes the folder under another name, so that a failure leaves an earlier export whole.
pub fn write(path: &Path, binary: &[u8], game: &Game) -> io::Result<()> {
    let destination = files::behind_links(path)?;
    let workshop = tempfile::Builder::new().prefix(".xfvm-").tempdir_in(files::folder_of(&destination))?;
    let [new, old] = ["new", "old"].map(|name| workshop.path().join(name));
    let (programs, resources) = (new.join("Contents/MacOS"), new.join(RESOURCES));
    fs::create_dir_all(&programs).and_then(|()| fs::create_dir(&resources))?;
    write_program(&programs.join("game"), binary)?;
    files::write(&resources.join(format!("{}.xfb", game.cart.name)), game.cart.bytes())?;
    files::write(&resources.join("icon.icns"), &icon_file(&game.icon))?;
    files::write(&new.join(PROPERTIES), properties(&game.cart).as_bytes())?;
    if destination.exists() {
        fs::rename(&destination, &old)?;
    }
    fs::rename(&new, &destination).inspect_err(|_| drop(fs::rename(&old, &destination)))
}

fn icon_file(icon: &Icon) -> Vec<u8> {
    let chunk =
        |kind: &[u8; 4], body: Vec<u8>| [kind, &(body.len() as u32 + 8).to_be_bytes()[..], &body].concat();
    chunk(b"icns", ICON_KINDS.map(|(kind, side)| chunk(kind, icon.png_at_size(side))).concat())
}

fn properties(cart: &Cart) -> String {
    // An identifier has only ASCII letters, digits, hyphens and dots, and must differ between games.
    let plain: String = cart.id().chars().filter(char::is_ascii_alphanumeric).take(40).collect();
    let identifier = format!("xfvm.game-{plain}-{:08x}", crc32fast::hash(cart.id().as_bytes()));
    let entry = |(key, text): (&str, &str)| {
        let text = text.replace(char::is_control, " ").replace('&', "&amp;");
        format!("  <key>{key}</key><string>{}</string>\n", text.replace('<', "&lt;").replace('>', "&gt;"))
    };
    let entries = [
        ("CFBundlePackageType", "APPL"),
        ("CFBundleExecutable", "game"),
        ("CFBundleIdentifier", &identifier),
        ("CFBundleName", cart.title()),
        ("CFBundleDisplayName", cart.title()),
        ("CFBundleIconFile", "icon.icns"),
        ("CFBundleVersion", "1"),
        (OUR_KEY, env!("CARGO_PKG_VERSION")),
    ];
    let head = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n";
    let entries = entries.map(entry).concat();
    format!("{head}{entries}  <key>NSHighResolutionCapable</key><true/>\n</dict>\n</plist>\n")
}
