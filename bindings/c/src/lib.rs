//! colex for C. The comments on public items become those of `include/colex.h`.
//!
//! Every function runs inside [`status::guard`], and takes its pointers through [`pointer`]. Their
//! safety argument is one: the header asks that a pointer be null or valid for what its type says.
#![allow(non_camel_case_types)]

mod autocomplete;
mod batch;
mod builder;
mod count;
mod dictionary;
mod find;
mod iterator;
mod pointer;
mod query;
mod records;
mod status;
mod stop;
mod value;

/// The version of the library that is running, such as "0.1.2".
#[unsafe(no_mangle)]
pub extern "C" fn colex_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// It only compares, so that a changed constant fails on every run. `make header` writes the file.
#[cfg(test)]
#[test]
fn the_header_is_what_cbindgen_makes() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let header =
        cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs")).generate();
    let mut made = Vec::new();
    header.unwrap().write(&mut made);
    assert!(
        made == include_bytes!("../include/colex.h"),
        "include/colex.h differs from the source. If the change is meant, run `make -C bindings/c header`"
    );
}
