//! Opening and saving files.

use colex::{BytesMap, Container, Error, Kind, Map, MapBuilder, OpenOptions, Set, SetBuilder};

use crate::common::tamper::{Part, repair_checksums, with_sections};

fn sample() -> Vec<u8> {
    let map = MapBuilder::from_iter([("apple", 3), ("maple", 5), ("pear", 8)]).build().unwrap();
    map.container().as_bytes().to_vec()
}

fn refusal(file: &[u8]) -> String {
    Map::from_bytes(file).unwrap_err().to_string()
}

/// What an error about the byte `at` of the valid `file` must mention.
fn part_at(file: &[u8], at: usize) -> String {
    let container = Container::from_bytes(file).unwrap();
    let mut end = 32 * (container.sections().len() + 1);
    if at < end {
        return if at < 32 { "header" } else { "section table" }.into();
    }
    let section = container.sections().iter().find(|section| {
        end = end.next_multiple_of(8) + section.size();
        at < end
    });
    format!("section `{}`", section.unwrap().name())
}

#[test]
fn every_flipped_bit_is_refused_with_its_part() {
    let file = sample();
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let message = refusal(&damaged);
        let part = part_at(&file, bit / 8);
        // A wrong number of sections shows as a table that does not fit.
        let miscounted = (24..28).contains(&(bit / 8)) && message.contains("section table");
        assert!(
            message.contains(&part) || miscounted,
            "bit {bit}: {message:?} does not name {part}"
        );
    }
}

#[test]
fn every_truncation_is_refused_with_its_part_even_without_checksums() {
    let file = sample();
    for len in 1..file.len() {
        let message =
            OpenOptions::new().checksums(false).open_bytes(&file[..len]).unwrap_err().to_string();
        assert!(
            message.contains("cut short") && message.contains(&part_at(&file, len)),
            "{len}: {message}"
        );
    }
    assert!(refusal(&[&file[..], &[0]].concat()).contains("header"));
}

#[test]
fn other_files_are_not_colex_files() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("file");
    let others: [(&[u8], &str); 3] =
        [(b"", "empty"), (b"apple\npear\n", "magic number"), (b"\x1f\x8b\x08\0", "gzip")];
    for (content, reason) in others {
        std::fs::write(&path, content).unwrap();
        let message = Set::open(&path).unwrap_err().to_string();
        assert!(message.starts_with("not a colex file") && message.contains(reason), "{message}");
    }
    assert_eq!(
        Set::open(directory.path()).unwrap_err().to_string(),
        "not a colex file: it is a directory"
    );
    let missing = Set::open(directory.path().join("missing")).unwrap_err();
    assert!(matches!(&missing, Error::Io { .. }) && missing.to_string().contains("missing"));
}

#[test]
fn sections_that_overlap_or_repeat_are_refused() {
    let mut overlapping = sample();
    overlapping.copy_within(48..56, 80);
    repair_checksums(&mut overlapping);
    assert!(refusal(&overlapping).contains("does not start where the part before it ends"));
    let repeated = with_sections(&sample(), |parts| parts.push(parts[0].clone()));
    assert!(refusal(&repeated).contains("appears twice"));
}

#[test]
fn later_versions_and_kinds_are_refused_by_number() {
    for (at, expected) in [(8, "format version 99"), (12, "index kind 99")] {
        let mut file = sample();
        file[at] = 99;
        repair_checksums(&mut file);
        let error = Map::from_bytes(file).unwrap_err();
        assert!(
            matches!(error, Error::Unsupported { .. }) && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn an_unknown_section_is_skipped_unless_it_is_required() {
    let with_unknown = |required| {
        let part = Part { name: "future".into(), encoding: 7, required, bytes: vec![1, 2, 3] };
        with_sections(&sample(), |parts| parts.insert(1, part))
    };
    let map = Map::from_bytes(with_unknown(false)).unwrap();
    map.verify().unwrap();
    assert_eq!(map.get("maple"), Some(5));
    assert!(refusal(&with_unknown(true)).contains("the required section `future`"));
}

#[test]
fn an_unknown_encoding_is_skipped_unless_it_is_required() {
    let recoded = |name: &str| {
        with_sections(&sample(), |parts| {
            parts.iter_mut().find(|part| part.name == name).unwrap().encoding = 9
        })
    };
    for name in ["symbols", "shape", "ids", "values"] {
        assert!(refusal(&recoded(name)).contains(&format!("encoding 9 of section `{name}`")));
    }
    let map = Map::from_bytes(recoded("history")).unwrap();
    assert_eq!((map.get("pear"), map.stats().runs), (Some(8), None));
}

#[test]
fn a_set_whose_ids_are_skipped_is_a_set_without_ids() {
    let file = &include_bytes!("../golden/set-fast.colex")[..];
    let skipped = with_sections(file, |parts| {
        parts.iter_mut().find(|part| part.name == "ids").unwrap().encoding = 2
    });
    let set = Set::from_bytes(file).unwrap();
    let skipped = Set::from_bytes(skipped).unwrap();
    skipped.verify().unwrap();
    assert!(
        !skipped.has_ids()
            && skipped.substring("na").sorted_keys().eq(set.substring("na").sorted_keys())
    );
}

#[test]
fn a_missing_section_is_named() {
    for name in ["summary", "symbols", "shape", "chains", "ids", "values", "maxima"] {
        let file = with_sections(&sample(), |parts| parts.retain(|part| part.name != name));
        assert_eq!(refusal(&file), format!("damaged file: section `{name}`: it is missing"));
    }
}

#[test]
fn the_wrong_kind_is_an_error_at_open() {
    let error = Set::from_bytes(sample()).unwrap_err();
    assert!(matches!(error, Error::WrongKind { expected: Kind::Set, found: Kind::Map, .. }));
    assert!(matches!(BytesMap::from_bytes(sample()), Err(Error::WrongKind { .. })));
}

#[test]
fn bytes_are_borrowed_at_any_alignment() {
    for offset in 0..8 {
        let buffer = [&vec![0; offset], &sample()[..]].concat();
        let map = Map::from_bytes(&buffer[offset..]).unwrap();
        assert_eq!(map.container().as_bytes().as_ptr(), buffer[offset..].as_ptr());
        assert_eq!((map.get("apple"), map.substring("ple").count_keys()), (Some(3), 2));
    }
}

#[test]
fn checksums_can_be_skipped_and_verify_still_checks_them() {
    let mut file = sample();
    let entry = file.windows(7).position(|name| name == b"history").unwrap();
    file[entry + 12] ^= 1;
    let header =
        crc32fast::hash(&[&file[..28], &file[32..32 * (usize::from(file[24]) + 1)]].concat());
    file[28..32].copy_from_slice(&header.to_le_bytes());
    let map =
        Map::try_from(OpenOptions::new().checksums(false).open_bytes(&file).unwrap()).unwrap();
    assert_eq!(map.get("pear"), Some(8));
    assert_eq!(map.verify().unwrap_err().to_string(), refusal(&file));
}

#[test]
fn dictionaries_and_their_iterators_cross_threads() {
    let map = Map::from_bytes(sample()).unwrap();
    let iter = map.iter();
    let cursor = map.root();
    let matches = map.substring("ple").keys();
    std::thread::scope(|scope| {
        scope.spawn(|| assert_eq!((iter.count(), cursor.degree(), matches.count()), (3, 3, 2)));
        scope.spawn(|| assert_eq!(map.get("pear"), Some(8)));
    });
}

#[test]
fn saving_replaces_a_file_under_its_readers_and_leaves_nothing_else() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("words.colex");
    SetBuilder::from_iter(["old"]).build().unwrap().save(&path).unwrap();
    let old = Set::open(&path).unwrap();
    SetBuilder::from_iter(["new", "newer"]).build().unwrap().save(&path).unwrap();
    assert_eq!(old.iter().collect::<Vec<_>>(), [b"old"]);
    assert_eq!(Set::open(&path).unwrap().len(), 2);

    assert!(matches!(old.save(directory.path()), Err(Error::Io { .. })));
    assert!(matches!(old.save(directory.path().join("no/such")), Err(Error::Io { .. })));
    assert_eq!(directory.path().read_dir().unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let directory = tempfile::tempdir().unwrap();
    let [plain, file, link] = ["plain", "file", "link"].map(|name| directory.path().join(name));
    let mode = |path: &std::path::Path| path.metadata().unwrap().permissions().mode() & 0o777;
    let set = SetBuilder::from_iter(["key"]).build().unwrap();
    std::fs::write(&plain, "").unwrap();
    symlink("file", &link).unwrap();
    set.save(&link).unwrap();
    assert_eq!(mode(&file), mode(&plain));

    std::fs::set_permissions(&file, std::fs::Permissions::from_mode(0o640)).unwrap();
    set.save(&link).unwrap();
    assert!(link.is_symlink() && mode(&file) == 0o640);
}

/// The files of `/sys` are regular files that cannot be mapped.
#[cfg(target_os = "linux")]
#[test]
fn a_file_that_cannot_be_mapped_is_read() {
    let path = std::path::Path::new("/sys/devices/system/cpu/online");
    if path.exists() {
        let error = Container::open(path).unwrap_err();
        assert!(matches!(error, Error::NotColex { .. }), "{error}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_replaced_file_keeps_its_own_acl_or_none() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    const OWN: &str = "system.posix_acl_access";

    // The version, and then the tag, the rights and the id of the owner, of one more user, of the
    // group, of the mask and of all others.
    let acl_for = |user: u32| {
        let none = u32::MAX;
        let entries =
            [(1_u16, 6_u16, none), (2, 4, user), (4, 4, none), (16, 4, none), (32, 0, none)];
        let mut bytes = 2_u32.to_le_bytes().to_vec();
        for (tag, rights, id) in entries {
            bytes.extend(
                [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat(),
            );
        }
        bytes
    };
    let acl_of = |path: &std::path::Path| {
        let mut bytes = [0; 100];
        getxattr(path, OWN, &mut bytes[..]).ok().map(|len| bytes[..len].to_vec())
    };
    let folder = tempfile::tempdir().unwrap();
    let [plain, shared, new] = ["plain", "shared", "new"].map(|name| folder.path().join(name));
    std::fs::write(&plain, "").unwrap();
    std::fs::write(&shared, "").unwrap();
    match setxattr(&shared, OWN, &acl_for(1001), XattrFlags::empty()) {
        Err(rustix::io::Errno::OPNOTSUPP) => return eprintln!("this file system has no ACLs"),
        outcome => outcome.unwrap(),
    }
    setxattr(folder.path(), "system.posix_acl_default", &acl_for(1002), XattrFlags::empty())
        .unwrap();

    for (path, acl) in [(&plain, None), (&shared, Some(acl_for(1001))), (&new, Some(acl_for(1002)))]
    {
        SetBuilder::new().build().unwrap().save(path).unwrap();
        assert_eq!(acl_of(path), acl);
        let builder = colex::FileBuilder::<()>::create(path, colex::BuildOptions::new());
        builder.unwrap().finish().unwrap();
        assert_eq!(acl_of(path), acl);
    }
}
