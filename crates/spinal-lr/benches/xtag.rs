//! The XTAG table: its size, what lazy parsing needs of it, and what a one-tree edit costs.
//!
//!     SPINAL_CORPORA=… cargo bench -p spinal-lr --bench xtag
//!
//! With `-- --literal` it also parses the shorter sentences with the paper's own states on the stack.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use spinal_chart::{Chart, RuleSystem};
use spinal_deduce::Budget;
use spinal_formats::{Grammar, LoadOptions, load};
use spinal_grammar::tag::Tag;
use spinal_lexicon::{TagGrammar, Word};
use spinal_lr::{LrAutomaton, LrInput, LrTable};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// One tree in this many is removed and added.
const TREES_PER_EDIT: usize = 50;

/// Which states the automaton has on its stack.
#[derive(Clone, Copy, Debug)]
enum Stack {
    Default,
    Literal,
}

fn main() -> Outcome {
    let Some(corpora) = std::env::var_os("SPINAL_CORPORA") else {
        println!("xtag: SKIPPED, because SPINAL_CORPORA is not set");
        return Ok(());
    };
    let folder = PathBuf::from(corpora).join("xtag-english");
    let Grammar::Tag(grammar) = load(&folder, &LoadOptions::default())?.value else {
        return Err("the folder holds no TAG".into());
    };
    let templates = Arc::new(grammar.templates().clone());
    let (table, rebuild) = full_table(&templates)?;
    edits(&table, &templates, rebuild)?;
    let states = table.stored().expanded;
    lazy_parses(&grammar, &folder, states, Stack::Default, usize::MAX)?;
    if std::env::args().any(|argument| argument == "--literal") {
        lazy_parses(&grammar, &folder, states, Stack::Default, 8)?;
        lazy_parses(&grammar, &folder, states, Stack::Literal, 8)?;
    }
    Ok(())
}

/// The table, and the best of three times to build it.
fn full_table(templates: &Arc<Tag>) -> Outcome<(LrTable, Duration)> {
    let build = || -> Outcome<_> {
        let (start, budget) = (Instant::now(), Budget::default());
        let table = LrTable::new(Arc::clone(templates), &budget)?;
        table.expand_all(&budget)?;
        Ok((table, start.elapsed()))
    };
    let others = build()?.1.min(build()?.1);
    let (table, time) = build()?;
    let (size, time) = (table.graph().statistics(), time.min(others));
    println!(
        "full table: {} trees, {} nodes, {} terminals: {} states, {} entries, {:.1} MB, {time:.2?}",
        templates.trees().len(),
        templates.nodes().len(),
        templates.terminals().len(),
        size.states,
        size.entries(),
        size.bytes as f64 / 1e6,
    );
    println!("{size:#?}");
    Ok((table, time))
}

/// Removes a tree, and then adds it to a table that has collected all its states.
fn edits(table: &LrTable, templates: &Arc<Tag>, rebuild: Duration) -> Outcome {
    let budget = Budget::default();
    let (mut updates, mut expansions, mut collections) = (Vec::new(), Vec::new(), Vec::new());
    let mut table = table.clone();
    for (_, tree) in templates.trees().step_by(TREES_PER_EDIT) {
        let mut less = LrTable::new(Arc::clone(templates), &budget)?;
        less.remove_tree(&tree.name, &budget)?;
        for version in [Arc::new(less.tag().clone()), Arc::clone(templates)] {
            let start = Instant::now();
            table.update(version, &budget)?;
            updates.push(start.elapsed());
            table.expand_all(&budget)?;
            expansions.push(start.elapsed());
            table.collect();
            collections.push(start.elapsed());
        }
    }
    println!("{} one-tree edits of the full table, as shares of a rebuild:", updates.len());
    let stages = [("update", updates), ("and expand", expansions), ("and collect", collections)];
    for (stage, mut times) in stages {
        times.sort_unstable();
        let mean = times.iter().sum::<Duration>() / times.len() as u32;
        let [mean, worst] = [mean, times[times.len() - 1]].map(|it| it.div_duration_f64(rebuild));
        println!("  {stage:12} mean {mean:.3}, worst {worst:.3}");
    }
    Ok(())
}

fn lazy_parses(
    grammar: &TagGrammar,
    folder: &Path,
    full_states: usize,
    stack: Stack,
    most_words: usize,
) -> Outcome {
    let table = LrTable::new(grammar.templates().clone(), &Budget::default())?;
    let text = std::fs::read_to_string(folder.join("sentences/enumsentences.cleaned"))?;
    let (start, mut sentences, mut longest) = (Instant::now(), 0, 0);
    for sentence in text.lines() {
        let words: Vec<_> = sentence.split_whitespace().map(Word::plain).collect();
        if words.len() > most_words {
            continue;
        }
        (sentences, longest) = (sentences + 1, longest.max(words.len()));
        let budget = Budget::default();
        let selection = grammar.select(&words, &budget)?;
        let (tag, words) = (selection.tag(), selection.input());
        let template_of: Vec<_> = tag.trees().map(|(id, _)| selection.template_of(id)).collect();
        let input = LrInput::anchored(&table, tag, &template_of, words);
        let automaton = match stack {
            Stack::Default => LrAutomaton::new(input),
            Stack::Literal => LrAutomaton::literal(input),
        };
        Chart::recognize(automaton, words, RuleSystem::Packed, &budget)?;
    }
    let (time, lazy) = (start.elapsed(), table.stored());
    table.expand_all(&Budget::default())?;
    let in_full = lazy.expanded + full_states - table.stored().expanded;
    println!(
        "{stack:?}, on {sentences} sentences of up to {longest} words, in {time:.1?}: expands {} states \
         ({:.1}% of the full table's number; {in_full} are in it) in {:.1} MB",
        lazy.expanded,
        100.0 * lazy.expanded as f64 / full_states as f64,
        lazy.bytes as f64 / 1e6,
    );
    Ok(())
}
