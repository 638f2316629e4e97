//! What `wasm-bindgen --target web` does, without the many dependencies of that command.
//!
//! usage: colex-js-glue MODULE.wasm NAME FOLDER

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, name, folder] = &Vec::from_iter(std::env::args())[..] else {
        bail!("expected a module, a name and a folder");
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name(name).web(true)?.typescript(true);
    bindgen.omit_default_module_path(true).remove_name_section(true).generate(folder)
}
