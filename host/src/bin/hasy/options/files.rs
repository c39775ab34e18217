//! The options that name output files.

use crate::console;
use crate::failure::Failure;
use clap::Args;
use hasy::internal::is_standard_stream;
use std::io::{self, IsTerminal};
use std::path::{self, Path, PathBuf};

#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct FileOptions {
    /// Write the samples as a mono WAV. - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the waveform and its spectrum, as PNG or SVG by the extension
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
}

impl FileOptions {
    pub fn note_if_none(&self) {
        if self.output.is_none() && self.plot.is_none() {
            console::note("the samples were not kept; add -o FILE or --plot FILE");
        }
    }

    fn takes_stdout(&self) -> bool {
        self.output.as_deref().is_some_and(is_standard_stream)
    }

    /// Refuses to send a WAV to a terminal, or to mix it with JSON.
    pub fn check_stdout(&self, json: bool) -> Result<(), Failure> {
        let complaint = match self.takes_stdout() {
            true if json => {
                "-o - and --json both want standard output; drop one, or give -o a file"
            }
            true if io::stdout().is_terminal() => {
                "-o - would write audio to the terminal; pipe it into a program, or give -o a file"
            }
            _ => return Ok(()),
        };
        Err(Failure::Input(complaint.into()))
    }

    /// On standard output, unless the WAV is there.
    pub fn print_result(&self, text: &str) -> Result<(), Failure> {
        if self.takes_stdout() {
            text.lines().for_each(console::note);
            return Ok(());
        }
        console::print_text(text)
    }

    /// Refuses an output that would replace the input or another output.
    pub fn check_distinct(
        &self,
        inputs: &[(&str, Option<&Path>)],
        vcd: Option<&Path>,
    ) -> Result<(), Failure> {
        let outputs = [
            ("-o", self.output.as_deref()),
            ("--plot", self.plot.as_deref()),
            ("--vcd", vcd),
        ];
        check_distinct(&[inputs, &outputs].concat())
    }
}

/// Refuses two options that name one file.
pub fn check_distinct(named: &[(&str, Option<&Path>)]) -> Result<(), Failure> {
    let mut taken: Vec<(&str, PathBuf)> = Vec::new();
    for &(option, path) in named {
        let Some(path) = path.filter(|path| !is_standard_stream(path)) else {
            continue;
        };
        let file = resolve(path);
        if let Some((earlier, _)) = taken.iter().find(|(_, other)| *other == file) {
            return Err(Failure::Input(format!(
                "{earlier} and {option} both name '{}'; give {option} another file",
                path.display()
            )));
        }
        taken.push((option, file));
    }
    Ok(())
}

/// One spelling for a file that need not exist yet.
fn resolve(path: &Path) -> PathBuf {
    let in_real_folder = || {
        let path = path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    (path.canonicalize().ok())
        .or_else(in_real_folder)
        .unwrap_or_else(|| path.into())
}
