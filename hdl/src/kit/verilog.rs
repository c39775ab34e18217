//! A block as Verilog text.

use super::{Block, lint};
use std::collections::HashMap;

/// The block as module `name`, with its children as modules whose names start with `name`.
///
/// # Panics
/// If the gateware has an undriven signal, a loop or an ambiguous expression.
pub fn generate(block: &mut impl Block, name: &str) -> String {
    block.connect_all();
    let ambiguous = lint::ambiguous_expressions(block);
    assert!(ambiguous.is_empty(), "{}", ambiguous.join("\n"));
    share_modules(&rust_hdl_core::prelude::generate_verilog(block), name)
}

/// Rust-HDL writes a module for every instance. Keeping one of each makes every tool faster.
fn share_modules(verilog: &str, top: &str) -> String {
    let mut modules: Vec<(&str, &str)> = (verilog.split("\nmodule ").skip(1))
        .filter_map(|text| text.split_once("endmodule")?.0.split_once('('))
        .collect();
    // A child's name extends its parent's, so this puts children first.
    modules.sort_by_key(|(path, _)| (std::cmp::Reverse(path.matches('$').count()), path.len()));

    let mut name_of_path: HashMap<&str, String> = HashMap::new();
    let mut name_of_body: HashMap<String, String> = HashMap::new();
    let mut shared = String::new();
    for (path, text) in modules {
        let mut body = String::new();
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            let first_word = line.split_whitespace().next().unwrap_or_default();
            match name_of_path.get(first_word) {
                Some(name) => body += &line.replacen(first_word, name, 1),
                None => body += line,
            }
            body.push('\n');
        }
        let name = name_of_body.entry(body).or_insert_with_key(|body| {
            let name = path.replacen("top", top, 1).replace('$', "__");
            shared += &format!("module {name}({body}endmodule\n\n");
            name
        });
        name_of_path.insert(path, name.clone());
    }
    shared
}
