//! The manual's commands print what it shows.

use std::fs;

use crate::{Desk, in_repository};

#[test]
fn each_console_block_is_what_its_command_prints() {
    let desk = Desk::with(&[]);
    for entry in fs::read_dir(in_repository("examples")).unwrap().map(Result::unwrap) {
        desk.write(
            &format!("examples/{}", entry.file_name().display()),
            fs::read(entry.path()).unwrap(),
        );
    }
    let pages = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for page in pages.filter(|path| path.is_file()).chain([in_repository("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for block in text.split("```console\n$ dagrta ").skip(1) {
            let (arguments, shown) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
            let printed = desk.run(arguments).out;
            assert!(
                shown.split("…\n").all(|part| printed.contains(part)),
                "{}:\n{printed}",
                page.display()
            );
            checked += 1;
        }
    }
    assert!(checked >= 4);
}
