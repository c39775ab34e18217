//! What the user should be told of a file that did load.

#[derive(Default)]
pub(super) struct Remarks {
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
}

impl Remarks {
    pub fn note(&mut self, line: impl Into<String>) {
        self.notes.push(line.into());
    }

    pub fn warn(&mut self, line: impl Into<String>) {
        self.warnings.push(line.into());
    }
}
