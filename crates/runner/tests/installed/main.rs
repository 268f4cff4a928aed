//! What the command writes for other programs, in those programs.

mod coq;
mod rt_app;

use std::path::Path;
use std::process::{Command, Output};

fn run(program: &str, arguments: &str, folder: &Path) -> Output {
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(folder);
    command
        .output()
        .unwrap_or_else(|cause| panic!("{program}: {cause}; scripts/test.sh installs it"))
}

/// Both streams of a command that must succeed.
#[track_caller]
fn succeed(program: &str, arguments: &str, folder: &Path) -> String {
    let output = run(program, arguments, folder);
    let text = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    assert!(output.status.success(), "{program} {arguments}: {text}");
    text
}

#[track_caller]
fn dagrta(arguments: &str, folder: &Path) -> String {
    succeed(env!("CARGO_BIN_EXE_dagrta"), arguments, folder)
}
