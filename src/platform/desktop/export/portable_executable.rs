//! The two changes that make `xfvm.exe` a game: no console window, and an icon for Explorer to show.
//!
//! The icon goes in a new section at the end of the file, so nothing that is already there moves. Offsets and
//! names are those of Microsoft's "PE Format".

use std::io;

use super::super::icon::Icon;

// Offsets from the `PE` signature, in a 64-bit program.
const SECTION_COUNT: usize = 6;
const OPTIONAL_HEADER_SIZE: usize = 20;
const OPTIONAL_HEADER: usize = 24;
const SECTION_ALIGNMENT: usize = OPTIONAL_HEADER + 32;
const FILE_ALIGNMENT: usize = OPTIONAL_HEADER + 36;
const IMAGE_SIZE: usize = OPTIONAL_HEADER + 56;
const HEADERS_SIZE: usize = OPTIONAL_HEADER + 60;
const CHECKSUM: usize = OPTIONAL_HEADER + 64;
const SUBSYSTEM: usize = OPTIONAL_HEADER + 68;
const RESOURCE_TABLE: usize = OPTIONAL_HEADER + 128;
const CERTIFICATE_TABLE: usize = OPTIONAL_HEADER + 144;

const PE32_PLUS: u32 = 0x20B;
const WINDOWS_GUI: u16 = 2;
const SECTION_HEADER_BYTES: usize = 40;
const READABLE_DATA: u32 = 0x4000_0040;
const RT_ICON: u32 = 3;
const RT_GROUP_ICON: u32 = 14;

const ICON_SIDES: [u32; 4] = [16, 32, 48, 256];

fn number(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

fn encode(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// What is needed from a program's headers.
struct Headers {
    /// The offset of the `PE` signature.
    start: usize,
    section_count: u16,
    /// The offset just after the table of sections.
    end: usize,
    /// How far the headers may grow.
    room: usize,
    next_address: u32,
    section_alignment: u32,
    file_alignment: u32,
}

impl Headers {
    /// `None` unless they make sense, and every section is in the file.
    fn read(program: &[u8]) -> Option<Self> {
        let start = number(program, 0x3C)? as usize;
        let headers = program.get(start..).filter(|rest| rest.starts_with(b"PE\0\0"))?;
        let short = |offset| Some(number(headers, offset)? & 0xFFFF);
        let table = OPTIONAL_HEADER + short(OPTIONAL_HEADER_SIZE)? as usize;
        let section_count = short(SECTION_COUNT)? as u16;
        let sections = headers.get(table..table + usize::from(section_count) * SECTION_HEADER_BYTES)?;
        let is_present = |section: &[u8]| {
            let end = number(section, 16)?.checked_add(number(section, 20)?)?;
            Some(end as usize <= program.len())
        };
        let alignment = |offset| number(headers, offset).filter(|it| it.is_power_of_two() && *it <= 1 << 16);
        let is_sound = short(OPTIONAL_HEADER)? == PE32_PLUS
            && table >= CERTIFICATE_TABLE + 8
            && sections.chunks(SECTION_HEADER_BYTES).all(|section| is_present(section) == Some(true));
        is_sound.then_some(Self {
            start,
            section_count,
            end: start + table + sections.len(),
            room: program.len().min(number(headers, HEADERS_SIZE)? as usize),
            next_address: number(headers, IMAGE_SIZE).filter(|&size| size < 1 << 31)?,
            section_alignment: alignment(SECTION_ALIGNMENT)?,
            file_alignment: alignment(FILE_ALIGNMENT)?,
        })
    }
}

pub fn is_whole(program: &[u8]) -> bool {
    Headers::read(program).is_some()
}

pub fn make_for_players(program: &mut Vec<u8>, icon: &Icon) -> io::Result<()> {
    let headers = Headers::read(program).filter(|it| it.end + SECTION_HEADER_BYTES <= it.room);
    let Headers { start, section_count, end, next_address, section_alignment, file_alignment, .. } =
        headers.ok_or_else(|| io::Error::other("the binary's headers have no room for an icon"))?;
    let address = next_address.next_multiple_of(section_alignment);
    let resources = resources(icon, address);
    let size = resources.len() as u32;
    let offset = (program.len() as u32).next_multiple_of(file_alignment);
    let padded = size.next_multiple_of(file_alignment);
    program.resize(offset as usize, 0);
    program.extend(resources);
    program.resize((offset + padded) as usize, 0);

    let mut put = |offset: usize, bytes: &[u8]| program[offset..][..bytes.len()].copy_from_slice(bytes);
    put(end, b".rsrc\0\0\0");
    put(end + 8, &encode(&[size, address, padded, offset, 0, 0, 0, READABLE_DATA]));
    put(start + SECTION_COUNT, &section_count.saturating_add(1).to_le_bytes());
    put(start + IMAGE_SIZE, &encode(&[(address + size).next_multiple_of(section_alignment)]));
    put(start + RESOURCE_TABLE, &encode(&[address, size]));
    put(start + SUBSYSTEM, &WINDOWS_GUI.to_le_bytes());
    // Neither a checksum nor a signature still holds, and Windows needs neither.
    put(start + CHECKSUM, &[0; 4]);
    put(start + CERTIFICATE_TABLE, &[0; 8]);
    Ok(())
}

/// A tree of directories, by type, then number, then language. Its leaves give the addresses of the pictures,
/// and of the group that lists them.
fn resources(icon: &Icon, address: u32) -> Vec<u8> {
    let mut items = ICON_SIDES.map(|side| icon.png_at_size(side)).to_vec();
    items.push(icon_group(&items));
    let (pictures, count) = (ICON_SIDES.len() as u32, items.len() as u32);

    let directory_size = |entries: u32| 16 + 8 * entries;
    let pictures_at = directory_size(2);
    let groups_at = pictures_at + directory_size(pictures);
    let languages_at = |item: u32| groups_at + directory_size(1) * (1 + item);
    let leaf_at = |item: u32| languages_at(count) + 16 * item;
    let directory = |entries: &[[u32; 2]]| {
        [encode(&[0, 0, 0, (entries.len() as u32) << 16]), encode(entries.as_flattened())].concat()
    };
    let branch = |number: u32, offset: u32| [number, offset | 1 << 31];

    let mut tree = directory(&[branch(RT_ICON, pictures_at), branch(RT_GROUP_ICON, groups_at)]);
    tree.extend(directory(&Vec::from_iter((0..pictures).map(|item| branch(item + 1, languages_at(item))))));
    tree.extend(directory(&[branch(1, languages_at(pictures))]));
    tree.extend((0..count).flat_map(|item| directory(&[[0, leaf_at(item)]])));
    let mut data = Vec::new();
    for item in items {
        tree.extend(encode(&[address + leaf_at(count) + data.len() as u32, item.len() as u32, 0, 0]));
        data.extend(item);
        data.resize(data.len().next_multiple_of(8), 0);
    }
    [tree, data].concat()
}

/// Each picture's size, depth, length and number. A side of 256 is written as 0.
fn icon_group(pictures: &[Vec<u8>]) -> Vec<u8> {
    let mut group = vec![0, 0, 1, 0, pictures.len() as u8, 0];
    for ((side, picture), number) in ICON_SIDES.into_iter().zip(pictures).zip(1..) {
        group.extend([side as u8, side as u8, 0, 0, 1, 0, 32, 0]);
        group.extend(encode(&[picture.len() as u32]));
        group.extend([number, 0]);
    }
    group
}
