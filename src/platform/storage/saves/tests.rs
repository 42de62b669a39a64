//! Saves, through the store and real files.

use std::collections::HashSet;
use std::fs;

use tempfile::tempdir;

use super::*;

fn data(entries: &[(&str, &str)]) -> SaveData {
    entries.iter().map(|&(key, value)| (key.into(), value.into())).collect()
}

/// Plays a game that saves these entries, and gives its problems.
fn save(folder: &Path, id: &str, entries: &[(&str, &str)]) -> Vec<String> {
    let (store, _) = SaveStore::open(folder, id);
    for (key, value) in data(entries) {
        store.set(vec![(key, Some(value))]);
    }
    store.finish()
}

fn load(folder: &Path, id: &str) -> SaveData {
    SaveStore::open(folder, id).1
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn the_last_of_many_changes_is_written_on_dropping() {
    let home = tempdir().unwrap();
    let folder = home.path().join("Zoë ł 日本").join("saves");
    assert_eq!((load(&folder, "game"), folder.exists()), (data(&[]), false));
    assert_eq!(save(&folder, "game", &[("kept", "1"), ("removed", "2")]), [""; 0]);
    let (store, _) = SaveStore::open(&folder, "game");
    for score in 0..=5_000 {
        store.set(vec![("score".into(), Some(score.to_string().into()))]);
    }
    store.set(vec![("removed".into(), None)]);
    drop(store);
    assert_eq!(load(&folder, "game"), data(&[("kept", "1"), ("score", "5000")]));
}

#[test]
fn the_file_has_the_documented_name_and_bytes() {
    let folder = tempdir().unwrap();
    save(folder.path(), "A b!", &[("k", "vv")]);
    let bytes = fs::read(folder.path().join("cart-+a_b=21.save")).unwrap();
    assert_eq!(bytes, with_checksum(b"XFVMSAVE\x01\x04A b!\x01\x01k\x02vv".into()));
}

#[test]
fn ids_stay_apart_and_never_become_paths() {
    let long = "é".repeat(500);
    let (longer, other) = (format!("{long}a"), format!("{long}A"));
    let ids = [
        "", ".", "..", "../a", "/a", "a\\b", "a\0", "con", "a", "A", "+a", "a b", "a_b", "a.", &longer,
        &other,
    ];
    let names: HashSet<_> = ids.iter().map(|id| format::file_name(id).to_lowercase()).collect();
    assert_eq!(names.len(), ids.len());
    for name in names {
        let stem = name.strip_suffix(".save").unwrap();
        assert!(
            stem.len() <= 100
                && stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-+_=~".contains(&byte))
        );
    }
}

#[test]
fn two_copies_of_a_game_keep_each_others_keys() {
    let folder = tempdir().unwrap();
    save(folder.path(), "game", &[("best", "old"), ("gone", "old")]);
    let [first, second] = [(); 2].map(|()| SaveStore::open(folder.path(), "game").0);
    first.set(vec![("best".into(), Some("new".into()))]);
    first.set(vec![("gone".into(), None)]);
    second.set(vec![("second".into(), Some("2".into()))]);
    assert_eq!([first.finish(), second.finish()].concat(), [""; 0]);
    assert_eq!(load(folder.path(), "game"), data(&[("best", "new"), ("second", "2")]));
}

#[test]
fn many_writers_at_once_lose_nothing() {
    let folder = tempdir().unwrap();
    let path = folder.path();
    thread::scope(|scope| {
        for key in ["a", "b", "c", "d", "e", "f"] {
            scope.spawn(move || assert_eq!(save(path, "game", &[(key, "1")]), [""; 0]));
        }
    });
    assert_eq!(load(path, "game").len(), 6);
}

#[test]
fn each_damaged_save_is_set_aside_and_reported() {
    let folder = tempdir().unwrap();
    for number in ["1", "2"] {
        fs::write(folder.path().join("cart-game.save"), number).unwrap();
        let problems = save(folder.path(), "game", &[("key", number)]);
        assert!(
            matches!(&problems[..], [problem] if problem.ends_with(&format!("damaged-{number}"))),
            "{problems:?}"
        );
        assert_eq!(load(folder.path(), "game"), data(&[("key", number)]));
    }
    for number in ["1", "2"] {
        let aside = folder.path().join(format!("cart-game.save.damaged-{number}"));
        assert_eq!(fs::read_to_string(aside).unwrap(), number);
    }
}

#[test]
fn a_newer_save_is_left_alone() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("cart-game.save");
    let newer = with_checksum(b"XFVMSAVE\x02anything".into());
    fs::write(&path, &newer).unwrap();
    let problems = save(folder.path(), "game", &[("key", "1")]);
    assert_eq!(problems.iter().filter(|problem| problem.contains("newer XFVM")).count(), 2, "{problems:?}");
    assert_eq!(fs::read(path).unwrap(), newer);
}

#[test]
fn a_failed_write_is_reported_once_and_tried_again() {
    let home = tempdir().unwrap();
    let folder = home.path().join("saves");
    fs::write(&folder, "a file in the folder's way").unwrap();
    let problems = save(&folder, "game", &[("a", "1"), ("b", "2")]);
    assert!(matches!(&problems[..], [problem] if problem.starts_with("can't save to")), "{problems:?}");

    let (store, _) = SaveStore::open(&folder, "game");
    store.set(vec![("a".into(), Some("1".into()))]);
    while store.take_problems().is_empty() {
        thread::yield_now();
    }
    fs::remove_file(&folder).unwrap();
    assert_eq!(store.finish(), [""; 0]);
    assert_eq!(load(&folder, "game"), data(&[("a", "1")]));
}

#[test]
fn any_flipped_bit_or_lost_end_is_damage() {
    let good = format::encode("game", &data(&[("key", "value"), ("", "")]));
    let is_damage =
        |bytes: &[u8]| matches!(format::decode("game", bytes), Err(format::Unreadable::Damaged(_)));
    for bit in 0..good.len() * 8 {
        let mut bytes = good.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(is_damage(&bytes) && is_damage(&good[..bit / 8]), "at bit {bit}");
        // With the checksum made right, the reader itself meets the fault.
        bytes.truncate(good.len() - 4);
        if let Ok(read) = format::decode("game", &with_checksum(bytes)) {
            assert!(read.len() <= 2);
        }
    }
}
