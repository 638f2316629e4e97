//! Changing a file as a forger would, from the container's specification alone.

use std::ops::Range;

/// The bytes of one edit given to [`mutate`].
pub const EDIT: usize = 6;

fn u64_at(file: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(file[at..at + 8].try_into().unwrap())
}

/// Where each entry of the section table starts, as far as the table is inside the file.
fn entries(file: &[u8]) -> impl Iterator<Item = usize> + use<> {
    let count = file.get(24..28).map_or(0, |field| u32::from_le_bytes(field.try_into().unwrap()));
    (1..=(count as usize).min((file.len() / 32).saturating_sub(1))).map(|index| 32 * index)
}

fn body(file: &[u8], entry: usize) -> Range<usize> {
    let offset = u64_at(file, entry + 16);
    let len = u64_at(file, entry + 24);
    let clamp = |at: u64| at.min(file.len() as u64) as usize;
    clamp(offset)..clamp(offset.saturating_add(len))
}

/// A section taken out of its file.
#[derive(Clone)]
pub struct Part {
    pub name: String,
    pub encoding: u16,
    pub required: bool,
    pub bytes: Vec<u8>,
}

/// The sections of the valid `file`.
pub fn sections(file: &[u8]) -> Vec<Part> {
    let part = |entry: usize| Part {
        name: String::from_utf8_lossy(&file[entry..entry + 8]).trim_end_matches('\0').to_owned(),
        encoding: u16::from_le_bytes([file[entry + 8], file[entry + 9]]),
        required: file[entry + 10] == 1,
        bytes: file[body(file, entry)].to_vec(),
    };
    entries(file).map(part).collect()
}

/// Where each of the valid `files` lies that the section `parts` holds.
pub fn files_in_parts(files: &[u8]) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    while start < files.len() {
        let end = start + u64_at(files, start + 16) as usize;
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// A copy of the valid `file` after `edit` has changed, added or removed sections.
pub fn with_sections(file: &[u8], edit: impl FnOnce(&mut Vec<Part>)) -> Vec<u8> {
    let mut parts = sections(file);
    edit(&mut parts);

    let mut out = file[..32].to_vec();
    out[24..28].copy_from_slice(&(parts.len() as u32).to_le_bytes());
    out.resize(32 * (parts.len() + 1), 0);
    for (index, part) in parts.iter().enumerate() {
        let offset = out.len().next_multiple_of(8);
        out.resize(offset, 0);
        let entry = &mut out[32 * (index + 1)..][..32];
        entry[..part.name.len()].copy_from_slice(part.name.as_bytes());
        entry[8..10].copy_from_slice(&part.encoding.to_le_bytes());
        entry[10] = part.required.into();
        entry[16..24].copy_from_slice(&(offset as u64).to_le_bytes());
        entry[24..].copy_from_slice(&(part.bytes.len() as u64).to_le_bytes());
        out.extend(&part.bytes);
    }
    let len = out.len() as u64;
    out[16..24].copy_from_slice(&len.to_le_bytes());
    repair_checksums(&mut out);
    out
}

/// A copy of the valid `file` after `edit` has changed the section `name`.
pub fn with_section(file: &[u8], name: &str, edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    with_sections(file, |parts| {
        edit(&mut parts.iter_mut().find(|part| part.name == name).expect(name).bytes)
    })
}

/// Makes every checksum of `file` match again. Any bytes are allowed.
pub fn repair_checksums(file: &mut [u8]) {
    let mut table_end = 32;
    for entry in entries(file) {
        let checksum = crc32fast::hash(&file[body(file, entry)]);
        file[entry + 12..entry + 16].copy_from_slice(&checksum.to_le_bytes());
        table_end = entry + 32;
    }
    if file.len() >= 32 {
        let checksum = crc32fast::hash(&[&file[..28], &file[32..table_end]].concat());
        file[28..32].copy_from_slice(&checksum.to_le_bytes());
    }
}

/// A copy of the valid `file` with `edits` made to its sections and its checksums repaired.
///
/// An edit picks a section first, so that small ones are hit as often as large ones.
pub fn mutate(file: &[u8], edits: &[u8]) -> Vec<u8> {
    with_sections(file, |parts| {
        for edit in edits.chunks_exact(EDIT) {
            let section = edit[0] as usize % parts.len();
            if parts[section].name == "parts" {
                mutate_one_part(&mut parts[section].bytes, edit);
                continue;
            }
            let bytes = &mut parts[section].bytes;
            if bytes.is_empty() {
                continue;
            }
            let at = u32::from_le_bytes([edit[1], edit[2], edit[3], 0]) as usize % bytes.len();
            let how = edit[4];
            let value = edit[5];
            let word = at / 8 * 8..(at / 8 * 8 + 8).min(bytes.len());
            match how % 8 {
                0..=2 => bytes[at] ^= 1 << (value % 8),
                3 => bytes[at] = value,
                4 => bytes[at] = bytes[at].wrapping_add(if value % 2 == 0 { 1 } else { 255 }),
                5 => bytes[word].fill(if value % 2 == 0 { 0 } else { 255 }),
                6 => {
                    let large = (1u64 << (value % 64)) - u64::from(value >> 7);
                    bytes[word.clone()].copy_from_slice(&large.to_le_bytes()[..word.len()]);
                }
                _ => {
                    let other = (at + value as usize) % bytes.len();
                    bytes.swap(at, other);
                }
            }
        }
    })
}

/// Makes `edit` within one of the valid `files` that a file in parts holds.
fn mutate_one_part(files: &mut [u8], edit: &[u8]) {
    let ranges = files_in_parts(files);
    let file = &mut files[ranges[usize::from(edit[3]) % ranges.len()].clone()];
    let mutated = mutate(file, &[&[edit[0] / 2], &edit[1..]].concat());
    file.copy_from_slice(&mutated);
}
