//! Runs a command, for its time from start to exit and its peak memory by GNU time.

use std::cell::Cell;
use std::fs;
use std::process::{Command, Stdio};

use dagrta_formats::LoadedSet;
use dagrta_model::TaskSet;
use tempfile::TempDir;

use crate::seconds;

pub const DAGRTA: &str = env!("CARGO_BIN_EXE_dagrta");

/// The binary of an earlier commit, if one is to be compared.
pub fn earlier() -> Option<String> {
    std::env::var("DAGRTA_EARLIER").ok()
}

/// A folder to run commands in.
pub struct Bench {
    folder: TempDir,
    /// The peak memory of the last command.
    pub megabytes: Cell<f64>,
}

impl Bench {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), megabytes: Cell::new(0.0) }
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    pub fn write_set(&self, set: TaskSet) {
        self.write("set.yaml", &LoadedSet::from(set).to_yaml());
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// Every command must succeed, so `analyze` has bounded every task.
    pub fn run(&self, program: &str, arguments: &str) -> f64 {
        let mut command = Command::new("/usr/bin/time");
        command.args(["--format=%M", "--output=peak", program]).args(arguments.split_whitespace());
        command.current_dir(&self.folder).stdout(Stdio::null()).stderr(Stdio::null());
        let time = seconds(|| assert!(command.status().unwrap().success(), "{arguments}"));
        let kibibytes = self.read("peak");
        self.megabytes.set(kibibytes.trim().parse::<f64>().unwrap() * 1024.0 / 1e6);
        time
    }
}
