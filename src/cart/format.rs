//! The `.xfb` container: a header, tagged sections and a checksum. `docs/internals/cart-format.md`
//! specifies it.

use std::fmt;

use super::bytes::{Damage, Reader, Writer};
use super::{Asset, AssetKind, Contents, Details, Language, code};
use crate::limits;
use crate::machine::profile::Profile;

const MAGIC: &[u8] = b"\x89XFB";
const CHECKSUM_BYTES: usize = 4;

const DETAILS: u8 = b'D';
const STRINGS: u8 = b'S';
const CODE: u8 = b'C';
const PLACES: u8 = b'P';
const ASSETS: u8 = b'A';
const EXTENSIONS: u8 = b'e';

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    #[default]
    First = 1,
    /// Adds palettes, fonts and songs, and extensions that change what is drawn.
    Second,
}

impl Version {
    pub const NEWEST: Self = Self::Second;
}

/// Why some bytes are not a cart that can be played.
#[derive(Clone, Debug, PartialEq)]
pub enum CartError {
    NotACart,
    NewerVersion(u16),
    TooLarge { bytes: usize, profile: Profile },
    Damaged(Damage),
}

impl From<Damage> for CartError {
    fn from(damage: Damage) -> Self {
        Self::Damaged(damage)
    }
}

impl fmt::Display for CartError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotACart => write!(out, "Not a cart, since it doesn't start as an .xfb file does"),
            Self::NewerVersion(version) => write!(
                out,
                "This cart needs a newer XFVM: its format is version {version}, and this one reads up to {}",
                Version::NEWEST as u16
            ),
            Self::TooLarge { bytes, profile } => {
                let limit = profile.budget().cart_bytes;
                write!(out, "The cart takes {bytes} bytes, and the {profile} profile allows {limit}")
            }
            Self::Damaged(damage) => write!(out, "Damaged cart, {damage}"),
        }
    }
}

pub fn is_cart(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub fn write(contents: &Contents) -> Vec<u8> {
    let mut out = Writer::default();
    out.raw(MAGIC);
    out.raw(&(contents.version as u16).to_le_bytes());
    for (tag, section) in sections(contents) {
        out.byte(tag);
        out.blob(&section);
    }
    if contents.assets.iter().any(|asset| !asset.extension.is_empty()) {
        let mut extensions = Writer::default();
        contents.assets.iter().for_each(|asset| extensions.blob(&asset.extension));
        out.byte(EXTENSIONS);
        out.blob(&extensions.finish());
    }
    let mut bytes = out.finish();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn sections(contents: &Contents) -> [(u8, Vec<u8>); 5] {
    let section = |fill: &dyn Fn(&mut Writer)| {
        let mut out = Writer::default();
        fill(&mut out);
        out.finish()
    };
    let places = |out: &mut Writer| {
        write_texts(out, &contents.files);
        out.raw(&code::write_places(&contents.code));
    };
    let assets = |out: &mut Writer| {
        out.count(contents.assets.len());
        for asset in &contents.assets {
            out.byte(asset.kind as u8);
            out.text(&asset.name);
            out.blob(&asset.bytes);
        }
    };
    [
        (DETAILS, section(&|out| write_details(out, &contents.details))),
        (STRINGS, section(&|out| write_texts(out, &contents.strings))),
        (CODE, code::write_code(&contents.code)),
        (PLACES, section(&places)),
        (ASSETS, section(&assets)),
    ]
}

fn write_details(out: &mut Writer, details: &Details) {
    out.byte(details.language as u8);
    out.byte(details.profile as u8);
    for text in [&details.title, &details.author, &details.id] {
        out.text(text);
    }
}

fn write_texts(out: &mut Writer, texts: &[String]) {
    out.count(texts.len());
    texts.iter().for_each(|text| out.text(text));
}

/// What takes up a cart of `total` bytes, adding up to all of it.
pub fn sizes(contents: &Contents, total: usize) -> Vec<(String, usize)> {
    let mut parts: Vec<(String, usize)> = sections(contents)
        .into_iter()
        .filter(|(tag, _)| matches!(*tag, STRINGS | CODE | PLACES))
        .map(|(tag, section)| (section_name(tag).to_owned(), section.len()))
        .collect();
    let assets = contents.assets.iter();
    parts.extend(assets.map(|asset| (format!("{} ({})", asset.name, asset.kind.name()), asset.size())));
    let counted: usize = parts.iter().map(|(_, size)| size).sum();
    parts.push(("header and details".into(), total.saturating_sub(counted)));
    parts
}

fn section_name(tag: u8) -> &'static str {
    match tag {
        DETAILS => "details",
        STRINGS => "names and strings",
        CODE => "code",
        PLACES => "line numbers",
        _ => "assets",
    }
}

/// Reads and verifies a whole cart, except for what is inside its assets.
pub fn read(bytes: &[u8]) -> Result<Contents, CartError> {
    let mut header = Reader::new(bytes.strip_prefix(MAGIC).ok_or(CartError::NotACart)?);
    let version = match u16::from_le_bytes([header.byte()?, header.byte()?]) {
        0 => return Err(Damage::OutOfRange("version", 0).into()),
        1 => Version::First,
        2 => Version::Second,
        newer => return Err(CartError::NewerVersion(newer)),
    };
    let body = header.raw(header.remaining().saturating_sub(CHECKSUM_BYTES))?;
    let checksum = header.raw(CHECKSUM_BYTES)?;
    if checksum != crc32fast::hash(&bytes[..bytes.len() - CHECKSUM_BYTES]).to_le_bytes() {
        return Err(Damage::Invalid("its checksum is wrong, so it was cut short or changed").into());
    }
    Ok(read_sections(Reader::new(body), version)?)
}

fn read_sections(mut reader: Reader, version: Version) -> Result<Contents, Damage> {
    let mut contents = Contents { version, ..Contents::default() };
    for tag in [DETAILS, STRINGS, CODE, PLACES, ASSETS] {
        let read =
            next_section(&mut reader, tag).and_then(|section| read_section(tag, section, &mut contents));
        read.map_err(|damage| damage.within(format_args!("its {}", section_name(tag))))?;
    }
    // A later release may add sections, tagged in lower case, that a player can do without.
    while reader.remaining() > 0 {
        let (tag, section) = (reader.byte()?, Reader::new(reader.blob()?));
        if tag == EXTENSIONS {
            read_extensions(section, &mut contents.assets).map_err(|it| it.within("its extensions"))?;
        } else if !tag.is_ascii_lowercase() {
            return Err(Damage::UnknownSection(tag));
        }
    }
    Ok(contents)
}

fn read_extensions(mut section: Reader, assets: &mut [Asset]) -> Result<(), Damage> {
    for asset in assets {
        asset.extension = section.blob()?.to_vec();
    }
    section.finish()
}

fn next_section<'a>(reader: &mut Reader<'a>, tag: u8) -> Result<Reader<'a>, Damage> {
    if reader.byte()? == tag { Ok(Reader::new(reader.blob()?)) } else { Err("the section is missing".into()) }
}

fn read_section(tag: u8, mut section: Reader, contents: &mut Contents) -> Result<(), Damage> {
    match tag {
        DETAILS => contents.details = read_details(&mut section)?,
        STRINGS => contents.strings = read_texts(&mut section, limits::NAMES)?,
        CODE => contents.code = code::read_code(section.raw(section.remaining())?, contents.strings.len())?,
        PLACES => {
            contents.files = read_texts(&mut section, limits::INCLUDES)?;
            code::read_places(section.raw(section.remaining())?, &mut contents.code, contents.files.len())?;
        }
        _ => {
            for _ in 0..section.below(limits::ASSETS + 1, "the count")? {
                let kind = AssetKind::ALL[section.below(AssetKind::ALL.len(), "kind")?];
                let name = section.text()?.to_owned();
                contents.assets.push(Asset::new(kind, name, section.blob()?.to_vec()));
            }
        }
    }
    section.finish()
}

fn read_details(section: &mut Reader) -> Result<Details, Damage> {
    Ok(Details {
        language: Language::ALL[section.below(Language::ALL.len(), "language")?],
        profile: Profile::ALL[section.below(Profile::ALL.len(), "profile")?],
        title: section.text()?.to_owned(),
        author: section.text()?.to_owned(),
        id: section.text()?.to_owned(),
    })
}

fn read_texts(section: &mut Reader, limit: usize) -> Result<Vec<String>, Damage> {
    (0..section.below(limit + 1, "the count")?).map(|_| Ok(section.text()?.to_owned())).collect()
}
