//! The links between the pages, and what a reader sees of their examples.

use std::fs;
use std::path::{Path, PathBuf};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")])
        .collect()
}

fn without_code_blocks(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// As GitHub makes them.
fn anchors(page: &Path) -> Vec<String> {
    let is_kept = |c: &char| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_');
    let anchor =
        |heading: &str| heading.trim().to_lowercase().chars().filter(is_kept).collect::<String>().replace(' ', "-");
    without_code_blocks(page)
        .lines()
        .filter(|line| line.starts_with('#'))
        .map(|line| anchor(line.trim_start_matches('#')))
        .collect()
}

fn links(page: &Path) -> Vec<String> {
    without_code_blocks(page).split("](").skip(1).map(|rest| rest.split(')').next().unwrap().to_owned()).collect()
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    target.exists() && (anchor.is_empty() || anchors(&target).iter().any(|known| known == anchor))
}

#[test]
fn every_link_and_anchor_leads_somewhere() {
    let all: Vec<_> =
        pages().into_iter().flat_map(|page| links(&page).into_iter().map(move |it| (page.clone(), it))).collect();
    let broken: Vec<_> = all.iter().filter(|(page, link)| !leads_somewhere(page, link)).collect();
    assert!(all.len() > 100 && broken.is_empty(), "{broken:#?}");
    assert!(["missing.md", "#missing"].iter().all(|link| !leads_somewhere(&all[0].0, link)));
}

#[test]
fn the_readme_links_to_every_page() {
    let mut pages = pages();
    let listed = links(&pages.pop().unwrap());
    pages.retain(|page| !listed.contains(&format!("docs/{}", page.file_name().unwrap().display())));
    assert_eq!(pages, [] as [PathBuf; 0]);
}

#[test]
fn no_example_has_a_hidden_line() {
    for page in pages() {
        for example in fs::read_to_string(&page).unwrap().split("```").filter(|block| block.starts_with("rust")) {
            assert!(!example.contains("\n# "), "{}: {example}", page.display());
        }
    }
}
