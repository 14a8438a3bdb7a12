"""NLTK's grammars as the text of spinal's files."""

from __future__ import annotations

from typing import Any

from ._errors import UsageError


def _escaped(text: str, plain: str) -> str:
    return "".join(
        letter if letter.isalnum() or letter in plain else f"\\u{{{ord(letter):x}}}"
        for letter in text
    )


def _name(nonterminal: Any) -> str:
    name = str(nonterminal.symbol())
    # An escape that gives nothing keeps a name from being read as the empty string.
    return _escaped(name, "_") if name.isascii() and name else _escaped(name, "_") + "\\u{}"


def _word(word: Any) -> str:
    return f'"{_escaped(str(word), "_-.,:;!?")}"'


def _feature_word(word: Any) -> str:
    text = str(word)
    quote = next((quote for quote in "'\"" if quote not in text), None)
    if quote is None or "\n" in text:
        raise UsageError(f"a feature grammar cannot hold the word {text!r}")
    return quote + text + quote


def text_of(grammar: Any) -> tuple[str, str]:
    """Give the format and the text of a `CFG`, `PCFG` or `FeatureGrammar`, a production a line."""
    import nltk.grammar

    if not isinstance(grammar, nltk.grammar.CFG):
        kind = type(grammar).__name__
        raise TypeError(f"from_nltk takes a CFG, a PCFG or a FeatureGrammar, not {kind}")
    has_features = isinstance(grammar, nltk.grammar.FeatureGrammar)
    name, word = (repr, _feature_word) if has_features else (_name, _word)
    lines = []
    # NLTK's empty terminal matches no word, and spinal's is ε.
    for production in (one for one in grammar.productions() if "" not in one.rhs()):
        body = [
            name(part) if nltk.grammar.is_nonterminal(part) else word(part)
            for part in production.rhs()
        ]
        if not body and not has_features:
            body = ['""']
        if isinstance(production, nltk.grammar.ProbabilisticProduction):
            body.append(f"[{float(production.prob())!r}]")
        lines.append(" ".join([name(production.lhs()), "->", *body]))
    return "fcfg" if has_features else "lig", "\n".join([*lines, f"%start {name(grammar.start())}"])
