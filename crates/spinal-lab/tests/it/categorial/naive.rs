//! CCG from its definition: categories as binary trees, and every derivation of every span.

use std::fmt;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slash {
    pub(super) sign: char,
    pub(super) marks: &'static str,
}

#[derive(Clone, PartialEq)]
pub(super) enum Category {
    /// A name, and a bit for each of the features `f` and `g`.
    Atom(char, u8),
    Function(Rc<Category>, Slash, Rc<Category>),
    /// The argument of a raised category.
    Just(Rc<Category>),
    /// `var\.,var/.,var`, whose variable is bound by unification.
    Conjunction,
}

use Category::{Atom, Conjunction, Function, Just};

impl fmt::Display for Category {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |part: &Self| match part {
            Atom(..) => part.to_string(),
            _ => format!("({part})"),
        };
        match self {
            Atom(name, features) => {
                write!(out, "{name}{}", ["", "[f]", "[g]", "[f,g]"][usize::from(*features)])
            }
            Function(result, Slash { sign, marks }, argument) => {
                write!(out, "{}{sign}{marks}{}", part(result), part(argument))
            }
            Just(category) => category.fmt(out),
            Conjunction => out.write_str(r"var\.,var/.,var"),
        }
    }
}

pub(super) fn function(result: &Category, slash: Slash, argument: &Category) -> Category {
    Function(result.clone().into(), slash, argument.clone().into())
}

fn fills(filler: &Category, wanted: &Category) -> bool {
    match (filler, wanted) {
        (Just(filler), Just(wanted)) => filler == wanted,
        (Just(filler), _) => fills(filler, wanted),
        (_, Just(wanted)) => filler == &**wanted,
        (Atom(name, has), Atom(other, needs)) => name == other && has & needs == *needs,
        (Function(result, slash, argument), Function(other, same, further)) => {
            slash == same && fills(result, other) && fills(argument, further)
        }
        _ => false,
    }
}

pub(super) struct Lexicon {
    pub(super) entries: Vec<(&'static str, Category)>,
    pub(super) combinators: Vec<&'static str>,
    pub(super) degree: usize,
}

/// A category, with its derivation in brackets: entries and the names of rules.
type Derived = (Category, String);

impl Lexicon {
    pub(super) fn text(&self) -> String {
        let entries = self.entries.iter().map(|(word, category)| format!("{word} => {category}\n"));
        let (combinators, degree) = (self.combinators.join(" "), self.degree);
        format!(
            ":- S, A\n%combinators {combinators}\n%degree {degree}\n{}",
            entries.collect::<String>()
        )
    }

    fn allows(&self, name: &str, is_crossed: bool, slashes: &[Slash]) -> bool {
        let forbids =
            |slash: &Slash| slash.marks.contains(',') || (is_crossed && slash.marks.contains('.'));
        self.combinators.contains(&name) && !slashes.iter().any(forbids)
    }

    /// What `functor` and `second` give, with the rule's name after its direction.
    fn join(&self, functor: &Category, sign: char, second: &Category) -> Vec<(Category, String)> {
        let mut results = Vec::new();
        if *functor == Conjunction && sign == '/' && !second.to_string().contains(".,") {
            results
                .push((function(second, Slash { sign: '\\', marks: ".," }, second), String::new()));
        }
        let Function(result, slash, wanted) = functor else { return results };
        let (mut core, mut passed) = (second, Vec::<(Slash, &Category)>::new());
        while slash.sign == sign && passed.len() <= self.degree {
            let is_crossed = passed.first().is_some_and(|(first, _)| first.sign != sign);
            let slashes: Vec<_> = passed.iter().map(|(slash, _)| *slash).chain([*slash]).collect();
            let (name, family) = match (passed.len(), is_crossed) {
                (0, _) => (String::new(), None),
                (1, false) => ("B".into(), Some("composition")),
                (1, true) => ("Bx".into(), Some("crossed")),
                (degree, false) => (format!("B{degree}"), Some("composition")),
                (degree, true) => (format!("B{degree}x"), Some("crossed")),
            };
            if fills(core, wanted)
                && family.is_none_or(|family| self.allows(family, is_crossed, &slashes))
            {
                let add = |result, &(slash, argument): &(Slash, &Category)| {
                    function(&result, slash, argument)
                };
                results.push((passed.iter().fold((**result).clone(), add), name));
            }
            let Function(inner, slash, argument) = core else { break };
            passed.insert(0, (*slash, argument));
            core = inner;
        }
        if let (Function(rest, inner, needed), Function(given, other, shared)) = (&**result, second)
            && (inner.sign, slash.sign) == (sign, other.sign)
            && wanted.to_string() == shared.to_string()
            && fills(given, needed)
            && self.allows("substitution", slash.sign != sign, &[*inner, *slash, *other])
        {
            results.push((
                function(rest, *other, shared),
                if slash.sign == sign { "S" } else { "Sx" }.into(),
            ));
        }
        results
    }

    fn raised(&self, (category, text): &Derived) -> Vec<Derived> {
        let mut all = Vec::new();
        for (_, entry) in self.entries.iter().filter(|_| self.combinators.contains(&"raising")) {
            let (mut innermost, mut is_alone) = (entry, true);
            while let Function(result, ..) = innermost
                && let Function(..) = **result
            {
                (innermost, is_alone) = (result, false);
            }
            if let (Function(target, slash, wanted), Atom(..), false) =
                (innermost, category, is_alone)
                && (fills(category, wanted) || fills(wanted, category))
            {
                let (sign, side) = if slash.sign == '/' { ('\\', '<') } else { ('/', '>') };
                let raised =
                    function(target, Slash { sign, ..*slash }, &Just(innermost.clone().into()));
                if all.iter().all(|(known, _)| *known != raised) {
                    all.push((raised.clone(), format!("({side}T:{raised} {text})")));
                }
            }
        }
        all
    }

    /// Every derivation of `words` as `S`, sorted.
    pub(super) fn derivations(&self, words: &[&str]) -> Vec<String> {
        let mut chart = vec![vec![Vec::<Derived>::new(); words.len() + 1]; words.len()];
        for (start, end) in
            (1..=words.len()).flat_map(|end| (0..end).rev().map(move |start| (start, end)))
        {
            let entries = self.entries.iter().filter(|(word, _)| [*word] == words[start..end]);
            let mut cell: Vec<_> =
                entries.map(|(word, category)| (category.clone(), word.to_string())).collect();
            for (lefts, rights) in
                (start + 1..end).map(|middle| (&chart[start][middle], &chart[middle][end]))
            {
                for (left, right) in
                    lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
                {
                    for (side, sign, functor, second) in
                        [('>', '/', left, right), ('<', '\\', right, left)]
                    {
                        cell.extend(self.join(&functor.0, sign, &second.0).into_iter().map(
                            |(result, name)| {
                                let text =
                                    format!("({side}{name}:{result} {} {})", left.1, right.1);
                                (result, text)
                            },
                        ));
                    }
                }
            }
            let raised: Vec<_> = cell.iter().flat_map(|derived| self.raised(derived)).collect();
            chart[start][end] = [cell, raised].concat();
        }
        let whole = chart[0][words.len()].iter().filter(|(category, _)| *category == Atom('S', 0));
        let mut texts: Vec<_> = whole.map(|(_, text)| text.clone()).collect();
        texts.sort();
        texts
    }
}
