//! The `dagrta` command.

fn main() -> std::process::ExitCode {
    runner::main(&runner::Catalog::default())
}
