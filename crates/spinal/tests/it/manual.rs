//! The commands in the README, the docs and the help are run.
//!
//! In a `console` block, `$ spinal …` is followed by what it prints, warnings first. A line `...`
//! stands for any lines, and a number with two decimals, which is a time or fitted to times, for
//! any other. A block whose fence says `file=NAME` is saved under that name first.

use std::path::PathBuf;

use crate::support::Scratch;

fn pages() -> Vec<PathBuf> {
    let root = spinal_testkit::fixtures().join("..");
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().unwrap() == "md").chain([root.join("README.md")]).collect()
}

fn words(line: &str) -> Vec<&str> {
    let is_time = |word: &str| {
        word.parse::<f64>().is_ok()
            && word.rsplit_once('.').is_some_and(|(_, decimals)| decimals.len() == 2)
    };
    line.split_whitespace().map(|word| if is_time(word) { "time" } else { word }).collect()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        Some((line, rest)) => {
            printed.first().is_some_and(|first| words(first) == words(line))
                && fits(rest, &printed[1..])
        }
    }
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let (mut commands, mut faults) = (0, Vec::new());
    for page in pages() {
        let (scratch, text) = (Scratch::new(), std::fs::read_to_string(&page).unwrap());
        assert!(
            !text.contains("\n    spinal "),
            "{} has a command outside a console block",
            page.display()
        );
        for (fence, body) in
            text.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            if let Some((_, name)) = fence.split_once("file=") {
                scratch.write(name, format!("{body}\n"));
            }
            for example in
                format!("\n{body}").split("\n$ spinal ").skip(1).filter(|_| fence == "console")
            {
                let lines: Vec<_> = example.trim_end().lines().collect();
                let ran = scratch.run(lines[0]);
                let printed = ran.err + &ran.out;
                if !fits(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>()) {
                    faults.push(format!(
                        "{}: spinal {} prints\n{printed}",
                        page.display(),
                        lines[0]
                    ));
                }
                commands += 1;
            }
        }
    }
    assert!(faults.is_empty() && commands > 30, "{commands} commands\n{}", faults.join("\n"));
}

#[test]
fn every_command_has_examples_in_its_help_that_run() {
    let scratch = Scratch::new();
    scratch.write("sentences.txt", "dat Jan Piet zag zwemmen\n");
    for name in ["before", "after"] {
        scratch.run(&format!("snapshot anbncndn.lig abcd -o {name}.ron"));
    }
    let help = scratch.run("--help").out;
    let listed = help
        .lines()
        .skip_while(|line| *line != "See it all:")
        .take_while(|line| *line != "Options:");
    let commands: Vec<_> =
        listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.len() >= 17, "{commands:?}");
    let (completions, last) =
        (scratch.run("completions bash").out, help.split("About spinal:\n").nth(1));
    assert!(commands.iter().all(|command| completions.contains(&format!("spinal,{command})"))));
    assert_eq!(
        last.unwrap().lines().take_while(|line| !line.is_empty()).count(),
        3,
        "one has no group"
    );
    let reference =
        std::fs::read_to_string(spinal_testkit::fixtures().join("../docs/commands.md")).unwrap();
    for command in commands {
        assert!(reference.contains(&format!("| `{command}")), "docs/commands.md lacks {command}");
        let help = scratch.run(&format!("{command} --help")).out;
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  spinal ")).collect();
        assert!(!examples.is_empty(), "{command} has no example");
        for example in examples
            .into_iter()
            .filter(|example| command != "serve" && !example.contains("--watch"))
        {
            let ran = scratch.run(example);
            assert!(ran.code <= 1, "spinal {example}: {}", ran.err);
        }
    }
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String =
            text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        for target in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.is_empty() && !target.contains(':'))
        {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
