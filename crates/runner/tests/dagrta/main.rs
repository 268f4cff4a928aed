//! Runs the `dagrta` binary as a user would, and the library as a researcher would.

mod advice;
mod batch;
mod captions;
mod caveats;
mod chains;
mod configs;
mod deployment;
mod figures;
mod library;
mod logs;
mod long_runs;
mod machines;
mod manual;
mod mapping;
mod open;
mod pictures;
mod promises;
mod readings;
mod schedulers;
mod seams;
mod search;
mod setups;
mod sharing;
mod studies;
mod sweeps;
mod swept_keys;
mod task_sets;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// Six points of 30 sets.
const SMALL: &str = "title = \"β\"\ntask_sets = 30\nanalyses = [\"dga\", \"chain/slack\"]\n\n[sweep]\n\
                     processors = [4, 8]\nutilization = { from = 1.4, to = 4.2, step = 1.4 }\n";

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

/// A fresh working directory.
struct Desk(tempfile::TempDir);

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Each file's name and a hash of its bytes, which keeps a failure readable.
    fn files(&self, folder: &str) -> BTreeMap<String, u32> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        let hash = |path| crc32fast::hash(&fs::read(path).unwrap());
        entries
            .map(|entry| (entry.file_name().into_string().unwrap(), hash(entry.path())))
            .collect()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dagrta"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_remove("COLUMNS");
        command
    }

    fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn expect(&self, status: i32, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, status, "{arguments}: {run:?}");
        run
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, phrase: &str) {
        let run = self.expect(2, arguments);
        assert!(run.err.contains(phrase) && run.out.is_empty(), "no {phrase:?} in {run:?}");
    }
}

/// The `schedulable` count of the row that begins so.
fn accepted(csv: &str, row: &str) -> u64 {
    let rest = csv.lines().find_map(|line| line.strip_prefix(row)?.strip_prefix(','));
    rest.unwrap_or_else(|| panic!("no row {row}")).split(',').next().unwrap().parse().unwrap()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn with_examples() -> Desk {
    with_files_of("examples")
}

fn with_files_of(folder: &str) -> Desk {
    let desk = Desk::with(&[]);
    for entry in fs::read_dir(in_repository(folder)).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            desk.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
    }
    desk
}

fn json(desk: &Desk, status: i32, arguments: &str) -> Value {
    serde_json::from_str(&desk.expect(status, &format!("{arguments} --json")).out).unwrap()
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}
