//! A process that ends with its test, however that goes.

use crate::Outcome;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

pub struct Running(pub Option<Child>);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        Self(Some(
            command
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        ))
    }

    pub fn id(&self) -> u32 {
        self.0.as_ref().unwrap().id()
    }

    /// Waits for as long as it takes, so that a slow machine fails nothing.
    #[track_caller]
    pub fn until(&mut self, mut is_so: impl FnMut() -> bool) {
        while !is_so() {
            if self.0.as_mut().unwrap().try_wait().unwrap().is_some() && !is_so() {
                panic!("it ended early: {}", self.outcome().stderr);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub fn status(&mut self) -> ExitStatus {
        self.0.take().unwrap().wait().unwrap()
    }

    pub fn outcome(&mut self) -> Outcome {
        Outcome::from(self.0.take().unwrap().wait_with_output().unwrap())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            drop((child.kill(), child.wait()));
        }
    }
}
