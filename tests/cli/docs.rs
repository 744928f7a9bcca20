//! The README, the docs and the help texts say only what works.

use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::support::{Sandbox, repository};

struct Page {
    path: PathBuf,
    /// The language and the text of each fenced block.
    blocks: Vec<(String, String)>,
    links: Vec<String>,
    anchors: Vec<String>,
}

impl Page {
    fn read(path: PathBuf) -> Self {
        let text = std::fs::read_to_string(&path).unwrap();
        let mut page = Self { path, blocks: Vec::new(), links: Vec::new(), anchors: Vec::new() };
        let mut language = String::new();
        let mut inside = String::new();
        for event in Parser::new_ext(&text, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(name))) => {
                    language = name.into_string();
                    inside = String::new();
                }
                Event::Start(Tag::Heading { .. }) => inside.clear(),
                Event::Text(text) | Event::Code(text) => inside += &text,
                Event::End(TagEnd::CodeBlock) => {
                    page.blocks.push((language.clone(), inside.clone()))
                }
                Event::End(TagEnd::Heading(_)) => {
                    inside.retain(|letter| letter.is_alphanumeric() || " -_".contains(letter));
                    page.anchors.push(inside.to_lowercase().replace(' ', "-"));
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                _ => {}
            }
        }
        page
    }

    /// The `sh` blocks in order. A `toml` block is checked as a study, and saved under the name in
    /// its first line if that is a comment such as `# study.toml`.
    fn script(&self) -> String {
        let part = |(language, text): &(String, String)| match language.as_str() {
            "sh" => text.clone(),
            "toml" => {
                let named = text.lines().next().and_then(|line| line.strip_prefix("# "));
                let name = named.filter(|name| name.ends_with(".toml")).unwrap_or(".block.toml");
                format!("cat > {name} <<'END'\n{text}END\naerocell run {name} --dry-run\n")
            }
            _ => String::new(),
        };
        self.blocks.iter().map(part).collect()
    }
}

fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = entries.flat_map(|path| {
        if path.is_dir() {
            files_under(&path, extension)
        } else {
            Vec::from_iter(path.extension().is_some_and(|e| e == extension).then_some(path))
        }
    });
    found.collect()
}

fn pages() -> Vec<Page> {
    let top = ["README.md", "CONTRIBUTING.md"].map(|name| repository().join(name));
    top.into_iter().chain(files_under(&repository().join("docs"), "md")).map(Page::read).collect()
}

/// Each command's name and its long help.
fn helps() -> Vec<(String, String)> {
    let sandbox = Sandbox::new();
    let overview = sandbox.run("--help").ok().stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !name.is_empty() && *name != "help");
    names
        .map(|name| (name.to_owned(), sandbox.run(&format!("{name} --help")).ok().stdout))
        .collect()
}

/// For commands that cannot run in a test, such as those for a cluster.
#[track_caller]
fn assert_flags_exist(text: &str, helps: &[(String, String)], place: &str) {
    for call in text.replace("\\\n", " ").split("aerocell ").skip(1) {
        let mut words = call.split(['\n', '|', '&', ';', '#']).next().unwrap().split_whitespace();
        let name = words.next().unwrap_or_default();
        let Some((_, help)) = helps.iter().find(|(command, _)| command == name) else { continue };
        let options = help.split("\nExample").next().unwrap();
        for flag in words.filter(|word| word.starts_with("--")) {
            let flag = flag.split(['=', '\'', '"', ')']).next().unwrap();
            let known = options.split([' ', '\n', '[', ',']).any(|word| word == flag);
            assert!(known, "{place}: `aerocell {name}` has no {flag}");
        }
    }
}

#[test]
fn the_commands_and_studies_of_every_page_run() {
    let scripts = pages().into_iter().map(|page| (page.script(), page.path));
    let scripts: Vec<_> = scripts.filter(|(script, _)| !script.is_empty()).collect();
    assert!(scripts.len() >= 5, "the pages were not found");
    for (script, path) in scripts {
        let ended = Sandbox::new().copy("examples", "examples").shell(&format!("set -x\n{script}"));
        assert_eq!(ended.status, Some(0), "{}:\n{}", path.display(), ended.stderr);
    }
}

#[test]
fn the_other_commands_of_every_page_use_real_flags() {
    let helps = helps();
    for page in pages() {
        for (_, text) in page.blocks.iter().filter(|(language, _)| language == "console") {
            assert_flags_exist(text, &helps, &page.path.display().to_string());
        }
    }
}

#[test]
fn every_command_has_an_example() {
    let helps = helps();
    assert!(helps.iter().any(|(name, _)| name == "run"), "the commands were not found");
    for (name, help) in &helps {
        let example = help.split("\nExample").nth(1).unwrap_or_default();
        assert!(example.contains(&format!("aerocell {name}")), "{name} has no example");
        assert_flags_exist(example, &helps, name);
    }
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        for link in page.links.iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.path.clone(),
                _ => page.path.parent().unwrap().join(file),
            };
            let found = target.exists()
                && (anchor.is_empty() || Page::read(target).anchors.iter().any(|a| a == anchor));
            assert!(found, "{}: {link} leads nowhere", page.path.display());
        }
    }
}

#[test]
fn every_example_study_is_valid() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples", "examples").copy("benches/system/studies", "examples/benches");
    sandbox.write("examples/benches/network.json", sandbox.run("generate").ok().stdout);
    let studies = files_under(&sandbox.path("examples"), "toml");
    assert!(!studies.is_empty());
    for study in studies {
        let name = study.strip_prefix(sandbox.path("")).unwrap().display();
        sandbox.run(&format!("run {name} --dry-run")).ok();
    }
}
