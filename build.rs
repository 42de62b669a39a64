//! Lists the carts in `roms/` for `src/platform/launcher/bundled.rs`, so that adding a game takes no Rust.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=roms");
    let files = fs::read_dir("roms")?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    let mut names: Vec<&str> = files.iter().filter_map(|file| file.to_str()?.strip_suffix(".xfb")).collect();
    names.sort_unstable();
    let row = |name: &&str| {
        let file = format!("/roms/{name}.xfb");
        format!("({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {file:?}))),\n")
    };
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(folder.join("roms.rs"), format!("&[\n{}]", names.iter().map(row).collect::<String>()))
}
