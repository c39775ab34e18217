//! The register table in docs/protocol.md is made from the map.

use hasy_golden::protocol::map::{Access, REGISTERS};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/protocol.md");
const HEADING: &str = "| Address | Register | Access | Meaning |\n|---|---|---|---|\n";

#[test]
fn the_page_lists_the_map() {
    let mut table = String::new();
    for register in REGISTERS {
        let access = match register.access {
            Access::ReadOnly => "R",
            Access::ReadWrite => "RW",
        };
        let (address, name, meaning) = (register.address, register.name, register.meaning);
        table += &format!("| `{address:#06X}` | `{name}` | {access} | {meaning} |\n");
    }

    let page = std::fs::read_to_string(PAGE).unwrap();
    let (before, rest) = page.split_once(HEADING).expect("the page has no table");
    let after: String = (rest.split_inclusive('\n'))
        .skip_while(|line| line.starts_with('|'))
        .collect();
    let current = [before, HEADING, &table, &after].concat();
    if std::env::var_os("HASY_UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, current).unwrap();
    } else {
        assert!(
            page == current,
            "docs/protocol.md is stale; run HASY_UPDATE_DOCS=1 cargo test --test register_table"
        );
    }
}
