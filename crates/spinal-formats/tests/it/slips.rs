//! Slips that would load as another grammar, and sound grammars that merely look like them.

use std::fs;

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_formats::{
    Diagnostics, Grammar, LoadOptions, Source, load, load_source, read_lig, write_lig, write_tag,
};
use spinal_testkit::{LigShape, TagOptions, fixtures, random_lig, random_tag};

/// The grammar as spinal writes it, and its warnings. ` ¶ ` ends a line.
fn read(text: &str) -> (String, Diagnostics) {
    let source = Source::from_text("g", text.replace(" ¶ ", "\n"));
    let loaded = load_source(&source, &LoadOptions::default());
    let loaded = loaded.unwrap_or_else(|errors| panic!("{text}\n{errors}"));
    match loaded.value {
        Grammar::Lig(lig) => (write_lig(&lig), loaded.warnings),
        Grammar::Features(grammar) => (write_lig(grammar.backbone()), loaded.warnings),
        Grammar::Tag(tag) => (write_tag(tag.templates()), loaded.warnings),
        other => panic!("{other:?}"),
    }
}

fn warnings(text: &str) -> String {
    read(text)
        .1
        .iter()
        .map(|one| format!("{}; {}\n", one.message(), one.help().unwrap_or("")))
        .collect()
}

/// Fails with every case of a table in which `fault` finds one.
fn check_all<T>(cases: impl IntoIterator<Item = T>, fault: impl Fn(T) -> Option<String>) {
    let faults: Vec<_> = cases.into_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each line is a grammar, ` ⟹ ` and a part of what must be said of it.
fn check_table(table: &str, said: impl Fn(&str) -> String) {
    check_all(table.lines().filter_map(|line| line.trim().split_once(" ⟹ ")), |(text, part)| {
        let said = said(text);
        (!said.contains(part)).then(|| format!("{text}: {said}"))
    });
}

#[test]
fn the_rest_of_the_stack_has_many_spellings() {
    let spelled = |mark: &str, [open, close]: [&str; 2]| {
        let plain = "S[M] -> x S[M i] | ( T[M] ) ¶ T[M i] -> y T[M] ¶ T[] -> ε";
        plain.replace('[', open).replace(']', close).replace('M', mark)
    };
    let plain = read(&spelled("..", ["[", "]"])).0;
    let silent = r"*,**,∗,⋆,·,··,⋯,‥,.,. .,∘,∘ ∘,○○,••,\dots,\cdots,\circ\circ,\cdot\cdot,$\ldots$";
    let named = r"σ,η,α,𝜎,γ',\sigma,oo,_,$,~,?s,rest";
    for (marks, count) in [(silent, 0), (named, 1)] {
        for mark in marks.split(',') {
            let (grammar, warnings) = read(&spelled(mark, ["[", "]"]));
            assert_eq!((&grammar, warnings.len()), (&plain, count), "{mark}");
        }
    }
    for brackets in [["(", ")"], ["{", "}"], ["<", ">"], ["⟨", "⟩"]] {
        for mark in ["..", "…", "*", "σ"] {
            assert_eq!(read(&spelled(mark, brackets)).0, plain, "{brackets:?} {mark}");
        }
    }
    let mixed = "S[..] -> x S[..i] | ( T[..] ) ¶ T[αi] -> y T[α] ¶ T[] -> ε";
    assert_eq!(read(mixed).0, plain);
}

#[test]
fn an_index_that_is_of_use_stays_an_index() {
    for (text, kept) in [
        ("S[..] -> a T[..γ] ¶ T[γ] -> b", "T[γ]"),
        (r"S[..] -> a S[..] ¶ S -> a ¶ T[\*] -> b T[\*]", r"T[\*]"),
        ("S[..] -> a S[..*] | T[..] ¶ T[..*] -> b T[..] ¶ T[*] -> c", "T[..*]"),
        ("S[..] -> a S[..σ] | T[..] ¶ T[σ] -> b U[σ] ¶ U[..σ] -> U[..] ¶ U -> c", "U[..σ]"),
        ("S[*] -> a S[*γ] | T[*] ¶ T[γ] -> b U[γ] ¶ U[*γ] -> U[*] ¶ U -> c", "U[..γ]"),
    ] {
        let (grammar, warnings) = read(text);
        assert!(grammar.contains(kept) && warnings.is_empty(), "{grammar}{warnings}");
        assert_eq!(read(&grammar).0, grammar);
    }
}

#[test]
fn epsilon_may_be_in_any_font() {
    for epsilon in ["𝜀", "𝜖", "𝛆", r"\epsilon", r"\varepsilon", r"$\epsilon$", "$ε$"] {
        for text in ["S -> a S | E", "S -> 'a' S | E", "t = (S 'a' E)"] {
            let (grammar, warnings) = read(&text.replace('E', epsilon));
            assert_eq!(
                (grammar, warnings.len()),
                (read(&text.replace('E', "ε")).0, 0),
                "{epsilon}"
            );
        }
    }
    let signs = r"λ Λ 𝜆 ɛ є ∊ ∈ ∅ eps EPS Epsilon <eps> <empty> %empty \lambda &epsilon; nil null empty lambda _ () e ^ <e>";
    for sign in signs.split(' ') {
        for text in [format!("S -> a S b | {sign}"), format!("S -> 'a' S | {sign}")] {
            let said = warnings(&text);
            assert!(said.contains(sign) && said.contains("is written `ε`"), "{text}: {said}");
        }
    }
}

#[test]
fn a_slip_is_named_with_what_to_write() {
    let table = r"
        S -> a S 0.4 | a 0.6 ⟹ `0.4` is read as a word, not as a weight
        S -> .4 a S | .6 a ⟹ `.4` is read as a word, not as a weight
        S -> a S {0.4} | a <0.6> ⟹ `<0.6>` is read as a word, not as a weight
        S -> a S 1/3 | a 2/3 ⟹ not as a weight
        S -> a S 40% | a 60% ⟹ not as a weight
        S -> a S p=0,4 | a ⟹ not as a weight
        S -> a S 1e-3 | a ⟹ not as a weight
        S -> a S (1) ¶ S -> a (2) ⟹ `(1)`
        S -> owl(0.5) | bat(0.5) ⟹ not as a weight
        S -> a S b │ c ⟹ write `|`
        S -> a S b ¦ c ⟹ write `|`
        S -> a S b \mid c ⟹ write `|`
        S -> a S b / ε ⟹ write `|`
        S -> a S b / c ⟹ write `|`
        S -> a S b or ε ⟹ write `|`
        S -> a ∣ b ⟹ write `|`
        S -> a S b ; ¶ S -> c ; ⟹ needs no mark
        S -> a S b . ¶ S -> c . ⟹ needs no mark
        S -> a S b, ¶ S -> c ⟹ `b,`
        S -> a S b\\ ¶ S -> c ⟹ needs no mark
        S -> a S b /* nest */ | c ⟹ comments start with `#`
        S -> a S b % nest ¶ S -> c ⟹ comments start with `#`
        S -> a S b -- nest ¶ S -> c ⟹ comments start with `#`
        S -> a S b //nest ¶ S -> c ⟹ comments start with `#`
        S -> a S b ; the nested case ¶ S -> c ⟹ comments start with `#`
        S -> D? N ¶ D -> the ¶ N -> owl ⟹ `D?` is read as a word, with its punctuation
        S -> A* N ¶ A -> old ¶ N -> owl ⟹ `A*`
        S -> {A} N+ ¶ A -> old ¶ N -> owl ⟹ `N+`
        S -> (very) old ⟹ `(very)`
        S -> (a | b) c ⟹ `(a`
        S -> a* b ⟹ `a*`
        S -> N, V ¶ N -> owls ¶ V -> nap ⟹ `N,`
        S -> <N> naps ¶ N -> owl ⟹ `<N>`
        E -> (E) | x ⟹ `(E)`
        S -> «a» S | «b» ⟹ `«a»`
        D -> 0 | 1 | ... | 9 ⟹ write out each alternative
        L -> a-z ⟹ write out each alternative
        S -> a Sb | c ⟹ write `S b`
        S -> a S b∣c ⟹ write `|`
        S -> a S b | a | nil ⟹ not as the empty string
        S -> very S | empty ⟹ not as the empty string
        S -> dogs Act ¶ Act -> Verb ¶ verb -> bark ⟹ did you mean `verb`?
        S -> the Noun naps ⟹ `Noun` is read as a word, since it has no production
        S -> AB ¶ A -> a ¶ B -> b ⟹ `AB`
        S -> aS | b ⟹ write `a S`
        S -> Sa | b ⟹ write `S a`
        S -> Sab | ε ⟹ write `S a b`
        S -> SS | a ⟹ write `S S`
        S -> 0S1 | ε ⟹ write `0 S 1`
        S -> a S b | aSb | ε ⟹ write `a S b`
        E -> E+T | T ¶ T -> id ⟹ write `E + T`
        S[..] -> 'x' S[..ij] | T[..] ¶ T[..i] -> T[..] ¶ T[..j] -> T[..] ¶ T[] -> ε ⟹ write `i j`
        s -> np vpp ¶ np -> he ¶ vp -> runs ⟹ did you mean `vp`?
        S -> NPVP ¶ NP -> the owl ¶ VP -> naps ⟹ write `NP VP`
        S -> theN naps ¶ N -> owl ⟹ `theN`
        S -> aS'b ¶ S' -> c ⟹ write `a S' b`
        S -> np naps ¶ NP -> the owl ⟹ did you mean `NP`?
        S -> the Nuon ¶ Noun -> owl ⟹ did you mean `Noun`?
        S -> NP naps ¶ NP -> Nuon ¶ Noun -> owl ⟹ did you mean `Noun`?
        S -> NP naps PP ¶ NP -> owls ⟹ `PP` is read as a word, since it has no production
        S -> a B | A ¶ A -> a ⟹ `B` is read as a word, since it has no production
        S -> a S' | b ⟹ `S'` is read as a word, since it has no production
        expr -> trem + expr | term ¶ term -> x ⟹ did you mean `term`?
        <s> -> <np> naps ⟹ `<np>` is read as a word, since it has no production
        S -> a S a | # ⟹ `#` is read as a comment
        S -> a S a | # | b S b ⟹ write `\#`
        S -> a # b ⟹ `# b` is read as a comment
        S -> 'a' S ; ¶ S -> 'b' ⟹ needs no mark
        S -> 'a' S (0.5) | 'b' ⟹ a weight is a number in square brackets
        S[x] -> a S[x i] | T[x] ¶ T[x i] -> b T[x] ¶ T -> ε ⟹ `x` is read as an index
        S[*] -> a S[i *] | T[*] ¶ T[i *] -> b T[*] ¶ T -> ε ⟹ `*` is read as an index
        S[*] -> a S[*i] | b ⟹ `*` is read as an index
        S -> N[+pl] ¶ N[+pl] -> owls ⟹ not features
        S(..) -> a S(..i) | b ⟹ square brackets
        S[..] -> a S[..i] | T[..] ¶ T[..i] -> b T[..] ¶ T[λ] -> c ⟹ the empty stack is written `[]`
        S -> a S ⟹ the language is empty
        S -> T[i] ¶ T[..j] -> T[..] ¶ T -> a ⟹ the language is empty
        t = (S^NA 'y') u = (S 'x' S*) ⟹ write `S@NA`
        t = (S (VP-NA 'y')) u = (VP 'x' VP*) ⟹ write `VP@NA`
        t = (S (VP_oa 'y')) u = (VP 'x' VP*) ⟹ write `VP@OA`
        t = (S (Sₙₐ 'y')) ⟹ write `S@NA`
        t = (S (SNA 'y')) ⟹ write `S@NA`
        t = (S{u} 'y') u = (S 'x' S*) ⟹ write `S@SA{u}`
        t = (S{SA:u} 'y') u = (S 'x' S*) ⟹ write `S@SA{trees}`
        t = (S{∅} 'y') u = (S 'x' S*) ⟹ write `S@NA`
        t = (S 'y') u = (A (B 'x') A*) v = (B (A 'x') B*) ⟹ 2 auxiliary trees can adjoin nowhere: u, v
        t = (S 'y' S!) ⟹ the language is empty
        t = (S@OA 'y') u = (S@OA 'x' S*) ⟹ the language is empty
    ";
    check_table(table, warnings);
}

#[test]
fn sound_grammars_get_no_warning() {
    let table = r"
        E -> E + T | E - T | T ¶ T -> T * F | T / F | T // F | T % F | F ¶ F -> ( E ) | id | num | F ++ | F --
        S -> ( S ) S | { S } | < S > | ε
        S -> if E then S else S | while E do S | begin S ; S end | id := E ; ¶ E -> id | 0 | 1 | E <= E
        Value -> true | false | null | string | { Members } ¶ Members -> string : Value | Members , Members
        E -> λ V . E | E E | V ¶ V -> x | y
        Greek -> α | β | λ
        Greek -> \alpha | \epsilon
        Vowel -> a | ɛ | ɔ
        S -> a S b | c S d | e
        R -> R + R | R * | ( R ) | a | ∅ | ε
        List -> nil | cons x List
        NP -> nothing | Pa | TV | a N | NP P NP ¶ N -> dog ¶ P -> in
        S -> hello world .
        N -> 0.5 | 1.0 | 2
        S -> NP VP . | NP VP ? ¶ NP -> Det N | Name | I ¶ VP -> V | V NP | V Adj ¶ Det -> a | the | A ¶ N -> NASA | DVD | iPad | herb | C++ ¶ Name -> Sam | Ned | Dan | Mr. Name | Vera | Nate | O'Neil ¶ V -> is | don't ¶ Adj -> empty | full
        S -> Name sleeps ¶ Name -> Sam | Sue | Ada | Same
        S -> Yes | No | Stop
        S -> NP VP ¶ NP -> Det N ¶ VP -> V NP ¶ Det -> det ¶ N -> n ¶ V -> v
        S -> NP VP ¶ NP -> DT NN | NNP | NP PP ¶ VP -> VBZ NP ¶ PP -> IN NP
        expr -> expr PLUS term | term ¶ term -> NUM | ID | number ¶ number -> NUMBER
        S -> a S A | b ¶ A -> a A | a
        S -> a S b  # the nested case ¶ S -> c # 2 ¶ # S -> d
        S -> L \# L ¶ L -> x
        S -> 'a' S # S ¶ S -> 'eps' | '0.5' | 'aSb' | '∣'
        S -> l'eau d'or | aujourd'hui
        S -> 猫 が V ¶ V -> 寝る | 走る
        S[..] -> a S[..] ¶ S -> b
        t = (S{NA} V<>) %word 'a' = t {NA} [f=a]
        t = (S NP-OA! NP_SA! (NP 'a') (Anna 'b') (An 'c')) u = (NP-OA 'a') v = (NP_SA 'a')
    ";
    check_all(table.lines().map(str::trim).filter(|line| !line.is_empty()), |text| {
        Some(warnings(text)).filter(|said| !said.is_empty()).map(|said| format!("{text}: {said}"))
    });
    let gallery =
        fs::read_dir(fixtures().join("grammars")).unwrap().map(|entry| entry.unwrap().path());
    for path in gallery.filter(|path| path.extension().unwrap() != "txt") {
        assert!(load(&path, &LoadOptions::default()).unwrap().warnings.is_empty(), "{path:?}");
    }
}

#[test]
fn other_spellings_give_the_same_grammar() {
    let table = r#"
        S -> A'y''z'B|"x"A ¶ A -> 'a' ¶ B -> ⟹ S -> A 'y' 'z' B | 'x' A ¶ A -> 'a' ¶ B -> ε
        S -> '\' 'a\' | "\" ⟹ S -> '\\' 'a\\' | '\\'
        % start A->B ¶ # note ¶ A->B -> 'a'A->B \ ¶  | '' ⟹ A\->B -> 'a' A\->B | ε
        S -> 'a'ε ¶ ε -> ⟹ S -> 'a' \u{3b5} ¶ \u{3b5} -> ε
        t = (S{NA} (S{oa} 'y')) u = (S_{NA} 'x' S^{NA}*) ⟹ t = (S@NA (S@OA 'y')) u = (S@NA 'x' S*)
        t = (S@na (S{@OA} N⇓)) u = (S V♢ S⋆@oa) ⟹ t = (S@NA (S@OA N!)) u = (S V<> S*@OA)
        t = (S∗ S∗!) ⟹ t = (S\u{2217} S\u{2217}!)
    "#;
    for (text, plain) in table.lines().filter_map(|line| line.trim().split_once(" ⟹ ")) {
        assert_eq!(read(text).0, read(plain).0, "{text}");
    }
}

#[test]
fn an_error_says_what_to_write() {
    let refusal = |name: &'static str| {
        move |text: &str| {
            let source = Source::from_text(name, text.replace(" ¶ ", "\n"));
            load_source(&source, &LoadOptions::default())
                .map_or_else(|errors| errors.to_string(), |_| String::new())
        }
    };
    let productions = r"
        S::='x' ⟹ not `::=`
        S := 'x' ⟹ not `:=`
        S: 'x' ; ⟹ not `:`
        S = 'x' ⟹ not `=`
        S ⇒ 'x' ⟹ not `⇒`
        S - > 'x' ⟹ the arrow is `->`
        S \to 'x' ⟹ not `\to`
        S $\rightarrow$ 'x' ⟹ the arrow is `->`
        S &-> 'x' ⟹ the arrow is `->`
        1. S -> 'x' ⟹ rule number
        [1] S -> 'x' ⟹ rule number
        R1: S -> 'x' ⟹ rule number
        • S -> 'x' ⟹ not with `•`
        A B -> 'x' ⟹ a left side is one nonterminal
        S -> 'x' ¶ 'y' ⟹ starts with a nonterminal
        S -> 'x' ¶ A B ⟹ end the line before with `\`
        /* S */ ¶ S -> 'x' ⟹ comments start with `#`
        ; note ¶ S -> 'x' ⟹ comments start with `#`
        % note ¶ S -> 'x' ⟹ comments start with `#`
        S -> 'x' [-.4] ⟹ not its logarithm
        S -> 'x' [p] ⟹ a weight is a number
        S -> 'don't' | 'can't' ⟹ a quote inside a terminal
        t = (S 'x' ⟹ since its name ends in .cfg
    ";
    check_table(productions, refusal("g.cfg"));
    let trees = r"
        t = (S λ) ⟹ written `ε`
        t = (S[NA] 'x') ⟹ `S@NA`
        t = (S NA 'x') ⟹ `S@NA`
        t = (S 'x' S*{NA}) ⟹ straight after the label
        t = (S[f=a]@NA 'x') ⟹ before the features
        t = (S V[f=a]<>) ⟹ the mark `<>` goes before
        t = (S 'x' // note ¶ ) ⟹ comments start with `#`
        /* note */ t = (S 'x') ⟹ comments start with `#`
        (S 'x') ⟹ a tree is declared as
        S -> 'x ⟹ the trees of a TAG, since its name ends in .tag
        // note ¶ tre t: S+ ¶ word a: t ⟹ a tulipac grammar, since it starts like that
    ";
    check_table(trees, refusal("g.tag"));
    let nameless = r"
        // note ¶ S -> 'x' ⟹ comments start with `#`
        S ::= 'x' ⟹ the arrow is `->`
        S x ⟹ neither its name nor its start
    ";
    check_table(nameless, refusal("-"));
}

#[test]
fn the_warning_of_an_empty_language_is_exact_on_small_grammars() {
    let is_warned =
        |said: String| said.contains("language is empty") || said.contains("no sentence");
    let (budget, mut empty) = (Budget::default(), [0, 0]);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (lig, tag) =
            (random_lig(rng, LigShape::General), random_tag(rng, &TagOptions::default()));
        let cases = [
            (write_lig(&lig), lig),
            (write_tag(&tag), tag.to_lig(&Budget::default()).unwrap().lig),
        ];
        for ((text, lig), count) in cases.into_iter().zip(&mut empty) {
            let is_empty = lig
                .normal_form(&Budget::default())
                .unwrap()
                .reduce(&budget)
                .unwrap()
                .productions
                .is_empty();
            assert_eq!(is_warned(warnings(&text)), is_empty, "{text}");
            *count += usize::from(is_empty);
        }
    }
    assert!(empty[0] > 0 && empty.iter().all(|&count| count < 400), "{empty:?}");
}

#[test]
fn large_grammars_are_reviewed_too() {
    let chain: String =
        (0..20_000).map(|n| format!("A{n}[..] -> w{n} A{}[..i{n}]\n", n + 1)).collect();
    let loaded =
        read_lig(&Source::from_text("g", chain + "A20000[..] -> aA0 A0[..]"), None).unwrap();
    let said = loaded.warnings.to_string();
    assert!(said.contains("language is empty") && said.contains("`aA0`"), "{said}");
}
