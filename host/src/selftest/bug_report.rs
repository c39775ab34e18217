//! `hasy selftest --report`: what a stranger needs to know, and nothing of who ran it.

use crate::failure::Failure;
use crate::logger;
use crate::options::{BoardOptions, LinkName};
use hasy::golden::{Engine, protocol};
use hasy::output::AtomicFile;
use serde_json::{Map, Value, json};
use std::env::consts;
use std::path::Path;

const VERSION: u32 = 1;

/// As much as the test got to know before it ended.
#[derive(Default)]
pub struct TestRecord {
    pub identity: Value,
    pub results: Value,
}

/// `paths` are all that the user gave.
pub fn write(
    report: &Path,
    findings: TestRecord,
    failure: Option<&Failure>,
    board: &BoardOptions,
    paths: &[(&str, Option<&Path>)],
) -> Result<(), Failure> {
    let private = private_paths(board, paths);
    let scrub = |text: &str| {
        let hide = |text: String, path: &String| text.replace(&format!("'{path}'"), "(a path)");
        private.iter().fold(text.to_owned(), hide)
    };
    let revisions: Map<_, _> = (Engine::ALL.iter())
        .map(|engine| (engine.name().into(), engine.arithmetic_revision().into()))
        .collect();
    let recent = logger::recent();
    let mut content = json!({
        "report_version": VERSION,
        "versions": {
            "hasy": env!("CARGO_PKG_VERSION"),
            "protocol": protocol::VERSION,
            "arithmetic": revisions,
            "motion": protocol::MOTION_REVISION,
            "system": format!("{} on {}", consts::OS, consts::ARCH),
        },
        "link": board.link().name(),
        "error": failure.map(Failure::message),
        "identity": findings.identity,
        "results": findings.results,
        "log": recent.events,
        "last_frames": recent.frames,
    });
    edit_strings(&mut content, &scrub);
    let text = format!("{content:#}\n");
    Ok(AtomicFile::create(report)?.commit_bytes(text.as_bytes())?)
}

/// Every path that a message could quote. A port's name is kept if the system made it.
fn private_paths(board: &BoardOptions, paths: &[(&str, Option<&Path>)]) -> Vec<String> {
    let is_systems = |port: &str| {
        port.starts_with("/dev/tty") || port.starts_with("/dev/cu.") || port.starts_with("COM")
    };
    let port = match board.link() {
        LinkName::Serial(port) if !is_systems(port) => Some(port.clone()),
        _ => None,
    };
    let given = paths.iter().filter_map(|(_, path)| *path);
    let shown = given.map(|path| path.display().to_string());
    shown.chain(port).collect()
}

fn edit_strings(value: &mut Value, edit: &impl Fn(&str) -> String) {
    match value {
        Value::String(text) => *text = edit(text),
        Value::Array(items) => items.iter_mut().for_each(|item| edit_strings(item, edit)),
        Value::Object(fields) => (fields.values_mut()).for_each(|item| edit_strings(item, edit)),
        _ => {}
    }
}
