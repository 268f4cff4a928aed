//! The manual's commands print what it shows.

use std::fs;
use std::path::PathBuf;

use crate::{Desk, in_repository};

fn pages() -> Vec<PathBuf> {
    let folders = ["guide", "reference", "appendix"]
        .map(|part| fs::read_dir(in_repository("docs").join(part)).unwrap());
    let pages = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    pages.chain(["README.md", "CONTRIBUTING.md", "CHANGELOG.md"].map(in_repository)).collect()
}

#[test]
fn each_link_leads_somewhere() {
    let anchor = |heading: &str| {
        heading
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| {
                text.lines().any(|line| {
                    line.starts_with('#') && anchor(line.trim_start_matches('#')) == wanted
                })
            };
            let is_there = if wanted.is_empty() {
                file.exists()
            } else {
                fs::read_to_string(&file).is_ok_and(has_heading)
            };
            assert!(is_there, "{}: {link}", page.display());
        }
    }
}

#[test]
fn each_console_block_is_what_its_command_prints() {
    let desk = Desk::with(&[]);
    for entry in fs::read_dir(in_repository("examples")).unwrap().map(Result::unwrap) {
        desk.write(
            &format!("examples/{}", entry.file_name().display()),
            fs::read(entry.path()).unwrap(),
        );
    }
    let mut checked = 0;
    for page in pages() {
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
