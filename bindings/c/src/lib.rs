//! colex for C. The comments on public items become those of `include/colex.h`.
//!
//! Every function runs inside [`status::guard`], and takes its pointers through [`pointer`]. Their
//! safety argument is one: the header asks that a pointer be null or valid for what its type says.
#![allow(non_camel_case_types)]

mod builder;
mod dictionary;
mod iterator;
mod pointer;
mod query;
mod status;
mod value;

#[cfg(test)]
#[test]
fn the_header_is_what_cbindgen_makes() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let header =
        cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs")).generate();
    let has_changed = header.unwrap().write_to_file(folder.join("include/colex.h"));
    assert!(!has_changed, "include/colex.h was out of date, and has been written again");
}
