//! Dependencies in the CoNLL-U format: a block of lines for each derivation.

use spinal_lab::{Dependency, Error, Run};

use crate::Printer;
use crate::views::run;

/// A run with no tree gets one block whose heads are left open, so that none goes missing.
pub(crate) fn run(printer: &mut Printer, run: &Run) -> Result<(), Error> {
    printer.sentences += 1;
    let (typed, verdict) = (run.sentence.as_typed().words(), run::verdict(run, &printer.style));
    let comments = |printer: &Printer, number: usize| {
        vec![format!("sent_id = {}-{number}", printer.sentences), format!("verdict = {verdict}")]
    };
    let mut listed = 0;
    for tree in run.trees().into_iter().flatten() {
        listed += 1;
        let (tree, mut comments) = (tree?, comments(printer, listed));
        comments.extend(tree.weight().map(|weight| format!("weight = {weight}")));
        let words = tree.words().map_or((typed, &run.words[..]), |path| (path, path));
        block(printer, comments, words, tree.dependencies())?;
    }
    if listed == 0 {
        block(printer, comments(printer, 0), (typed, &run.words), None)?;
    }
    Ok(())
}

/// The dependencies of a tree on its own.
pub(crate) fn tree(printer: &mut Printer, dependencies: &[Dependency]) -> Result<(), Error> {
    printer.sentences += 1;
    let words: Vec<_> = dependencies.iter().map(|one| one.word.clone()).collect();
    let id = format!("sent_id = {}", printer.sentences);
    block(printer, vec![id], (&words, &words), Some(dependencies))
}

/// For each word, whether a typed token ends with it. Words split or join tokens, and keep their
/// letters.
fn token_ends(typed: &[String], words: &[String]) -> Vec<bool> {
    let ends = |pieces: &[String]| -> Vec<usize> {
        let lengths = pieces.iter().map(|piece| piece.chars().count());
        let sum = |end: &mut usize, length| {
            *end += length;
            Some(*end)
        };
        lengths.scan(0, sum).collect()
    };
    let (typed, mut words) = (ends(typed), ends(words));
    words.pop();
    words.iter().map(|end| typed.binary_search(end).is_ok()).chain([true]).collect()
}

/// A word with its clitics is a multiword token. Punctuation merely has no space beside it.
fn block(
    printer: &mut Printer,
    mut comments: Vec<String>,
    (typed, words): (&[String], &[String]),
    dependencies: Option<&[Dependency]>,
) -> Result<(), Error> {
    // The format has no empty sentence.
    if words.is_empty() {
        return Ok(());
    }
    let (ends, charset) = (token_ends(typed, words), printer.style.charset);
    let field = |text: &str| match text {
        "" => "_".to_owned(),
        _ => charset.apply(text).replace('\n', " "),
    };
    let name =
        |text: &str| field(text).replace(|sign: char| sign == '|' || sign.is_whitespace(), "_");
    let has_letters = |place: usize| words[place].contains(char::is_alphanumeric);
    let places: Vec<_> = (0..words.len()).collect();
    let (mut text, mut lines) = (String::new(), String::new());
    for token in places.chunk_by(|&one, &next| !ends[one] && has_letters(one) && has_letters(next))
    {
        let (first, last) = (token[0], token[token.len() - 1]);
        let form = words[first..=last].concat();
        text.extend([&form[..], if ends[last] { " " } else { "" }]);
        let mut spacing = if ends[last] { "" } else { "SpaceAfter=No" };
        if first < last {
            let misc = field(std::mem::take(&mut spacing));
            lines += &format!(
                "{}-{}\t{}{}\t{misc}\n",
                first + 1,
                last + 1,
                field(&form),
                "\t_".repeat(7)
            );
        }
        for &place in token {
            let (mut columns, mut misc) = ("_\t_\t_\t_".to_owned(), Vec::new());
            if let Some(Dependency { category, tree, head, relation, address, .. }) =
                dependencies.and_then(|all| all.get(place))
            {
                columns = format!("{}\t_\t{head}\t{relation}", name(category));
                misc.extend(address.iter().map(|address| format!("Site={address}")));
                misc.push(format!("Tree={}", name(tree)));
            }
            misc.extend((!spacing.is_empty()).then(|| spacing.to_owned()));
            misc.sort_unstable();
            let misc = field(&misc.join("|"));
            lines +=
                &format!("{}\t{}\t_\t_\t{columns}\t_\t{misc}\n", place + 1, field(&words[place]));
        }
    }
    comments.insert(1, format!("text = {}", text.trim_end()));
    let comments: String = comments.iter().map(|line| format!("# {}\n", field(line))).collect();
    printer.raw(&format!("{comments}{lines}\n"))
}
