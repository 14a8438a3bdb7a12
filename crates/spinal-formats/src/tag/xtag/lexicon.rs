//! The syntactic lexicon and its defaults: one entry a line, in fields such as `<<POS>>V`.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::tag::TreeId;
use spinal_lexicon::{BindingId, CoAnchor, Entry, LemmaId};

use super::Reader;
use super::trees::{EMPTY, tree_name};
use crate::{Diagnostic, Source};

/// What a default entry has for its word.
const ANY_WORD: &str = "%s";

/// The categories that an unknown word may have when no tag says which.
const OPEN: [&str; 4] = ["N", "V", "A", "Ad"];

/// Every adjective's entries have this template, though it is true only of some of its forms.
pub(super) const NOT_COMPARATIVE: &str = "#A_compar-";

/// A lemma with its name and category.
pub(super) type NamedLemma<'s> = (LemmaId, &'s str, &'s str);

#[derive(Default)]
struct Line<'s> {
    index: &'s str,
    /// Each word, with a part of speech that may end in its node's subscript.
    anchors: Vec<(&'s str, &'s str)>,
    trees: &'s str,
    families: &'s str,
    features: &'s str,
}

impl<'s> Line<'s> {
    fn read(source: &Source, text: &'s str) -> Result<Self, Diagnostic> {
        let fail = |part, message| source.error(source.span_of(part), message);
        let mut line = Self::default();
        let fields = text
            .strip_prefix("<<")
            .ok_or_else(|| fail(text, "expected an entry that starts with <<INDEX>>"))?;
        for field in fields.split("<<") {
            let (key, value) = field
                .split_once(">>")
                .ok_or_else(|| fail(field, "the name of this field is not closed by >>"))?;
            match (key, value.trim(), line.anchors.last_mut()) {
                ("INDEX", value, _) => line.index = value,
                ("ENTRY", value, _) => {
                    line.anchors.push((if value.starts_with(EMPTY) { "" } else { value }, ""))
                }
                ("POS", value, Some(anchor)) => anchor.1 = value,
                ("TREES", value, _) => line.trees = value,
                ("FAMILY", value, _) => line.families = value,
                ("FEATURES", value, _) => line.features = value,
                ("EXAMPLES" | "COMMENTS", ..) => {}
                _ => return Err(fail(key, "this field does not belong here")),
            }
        }
        if line.anchors.is_empty() || line.anchors.iter().any(|anchor| anchor.1.is_empty()) {
            return Err(fail(text, "an entry needs an <<ENTRY>>, and a <<POS>> after each"));
        }
        Ok(line)
    }
}

/// The names of the families that entries select.
pub(super) fn families_selected(lexicon: &[Source]) -> FxHashSet<&str> {
    let fields = lexicon.iter().flat_map(|source| source.text().split("<<FAMILY>>").skip(1));
    fields
        .filter_map(|rest| rest.split(['<', '\n']).next())
        .flat_map(str::split_whitespace)
        .collect()
}

fn category(part_of_speech: &str) -> &str {
    part_of_speech.trim_end_matches(|last: char| last.is_ascii_digit())
}

/// `P1` is the node `P_1`.
fn node_name(part_of_speech: &str) -> String {
    match part_of_speech.split_at(category(part_of_speech).len()) {
        (category, "") => category.to_owned(),
        (category, subscript) => format!("{category}_{subscript}"),
    }
}

impl Reader {
    /// Adds the entries, and lists their lemmas in `lemmas`.
    pub(super) fn read_lexicon<'s>(
        &mut self,
        source: &'s Source,
        lemmas: &mut Vec<NamedLemma<'s>>,
    ) -> Result<(), Diagnostic> {
        let mut bindings = FxHashMap::default();
        for text in source.lines().map(|(_, text)| text.trim()).filter(|text| !text.is_empty()) {
            let mut line = Line::read(source, text)?;
            let mut features = Vec::new();
            let is_adjective = matches!(line.anchors[..], [(word, "A")] if word != ANY_WORD);
            let is_of_form = |name: &&str| is_adjective && *name == NOT_COMPARATIVE;
            for name in line.features.split_whitespace().filter(|name| !is_of_form(name)) {
                let meant = self.meant_template(&line.anchors, name);
                self.use_template(meant, &mut features, source, name);
            }
            if line.anchors.iter().all(|(word, _)| word.is_empty()) {
                for tree in self.trees_of(source, &line) {
                    self.builder.add_silent_entry(tree, features.clone());
                }
                continue;
            }
            let position = |wanted: &dyn Fn(&str) -> bool| {
                line.anchors.iter().position(|anchor| wanted(anchor.0))
            };
            let own = position(&|word| !word.is_empty() && word == line.index)
                .or(position(&|word| !word.is_empty()));
            let (word, part_of_speech) = line.anchors.remove(own.unwrap_or(0));
            let others: Vec<_> =
                line.anchors.iter().map(|&(word, node)| (word.is_empty(), node)).collect();
            let binding = *bindings
                .entry((line.trees, line.families, others))
                .or_insert_with(|| self.bind(source, &line));
            let spoken = line.anchors.iter().filter(|(word, _)| !word.is_empty());
            let co_anchors = spoken
                .map(|(word, node)| CoAnchor::Lemma(self.builder.lemma(word, category(node))))
                .collect();
            let category = category(part_of_speech);
            let lemma = if word == ANY_WORD {
                if !OPEN.contains(&category) {
                    self.builder.close_category(category);
                }
                self.builder.default_lemma(category)
            } else {
                let lemma = self.builder.lemma(word, category);
                lemmas.push((lemma, word, category));
                lemma
            };
            self.builder.add_entry(lemma, Entry { binding, co_anchors, features, filter: None });
        }
        Ok(())
    }

    /// The trees that a line names, with ε below the anchors that it leaves empty.
    fn trees_of(&mut self, source: &Source, line: &Line) -> Vec<TreeId> {
        let mut trees: Vec<TreeId> = Vec::new();
        let singles = line
            .trees
            .split_whitespace()
            .map(|name| (name, self.trees.find(name).map(std::slice::from_ref)));
        let families = line
            .families
            .split_whitespace()
            .map(|name| (name, self.families.get(name).map(Vec::as_slice)));
        for (name, found) in singles.chain(families) {
            trees.extend(found.unwrap_or_else(|| {
                let kind = "a tree or family that is not declared is ignored";
                self.irregular.slip(kind, tree_name(name), source, name);
                &[]
            }));
        }
        for (_, part_of_speech) in line.anchors.iter().filter(|(word, _)| word.is_empty()) {
            let node = node_name(part_of_speech);
            trees = trees
                .iter()
                .filter_map(|&tree| self.builder.with_empty_anchor(tree, &node))
                .collect();
        }
        trees
    }

    /// The entry's trees with their anchors, given a line that has only the co-anchors left.
    fn bind(&mut self, source: &Source, line: &Line) -> BindingId {
        let trees = self.trees_of(source, line);
        let spoken = line.anchors.iter().filter(|(word, _)| !word.is_empty());
        let nodes: Vec<_> = spoken.map(|(_, part_of_speech)| node_name(part_of_speech)).collect();
        let nodes: Vec<_> = nodes.iter().map(String::as_str).collect();
        if trees.iter().any(|&tree| self.builder.anchor_category(tree, &nodes).is_none()) {
            let kind = "trees whose anchors are not those of their entry are ignored";
            self.irregular.slip(kind, line.index, source, line.index);
        }
        let binding = self.builder.bind(&trees, &nodes);
        self.of_families.extend((!line.families.is_empty()).then_some(binding));
        binding
    }
}
