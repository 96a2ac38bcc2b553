//! The grammar and the lexical rules split text alike.

use pest::Parser as _;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::lexemes::{JOINING_WORDS, LexemeKind, lexemes};
use super::matching::{Grammar, Rule};

const PIECES: [&str; 32] = [
    " ", "\n", "\"", "“", "”", "#", "\"#\"", "“#”", "1", "2.5e−3", "x", "m", "+", "-", "−", "–", "*", "**", "×", "·",
    "⋅", "∙", "/", "÷", "^", "(", ")", "[", "]", "->", ",", "<",
];

proptest! {
    #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::default() })]

    /// Otherwise the size limits would miss what the parser goes on to build.
    #[test]
    fn both_find_the_same_strings_comments_and_operators(pieces in prop::collection::vec(prop::sample::select(PIECES.to_vec()), 1..7)) {
        let text = format!("let a = {}", pieces.concat());
        for pair in Grammar::parse(Rule::statement, &text).into_iter().flat_map(|pairs| pairs.flatten()) {
            let range = pair.as_span().start()..pair.as_span().end();
            let lexeme = lexemes(&text).find(|lexeme| lexeme.end() > range.start).unwrap();
            let is_whole = |kind| lexeme.kind == kind && (lexeme.start..lexeme.end()) == range;
            prop_assert!(match pair.as_rule() {
                Rule::string => is_whole(LexemeKind::Text),
                Rule::comment => is_whole(LexemeKind::Comment),
                Rule::plus | Rule::minus | Rule::times | Rule::over | Rule::power => lexeme.is_operator(),
                _ => true,
            }, "{:?} in {:?}", pair.as_str(), text);
        }
    }
}

#[test]
fn both_know_the_words_that_are_never_units() {
    let grammar = include_str!("../../grammar/brk.pest");
    let rule = grammar.split("after_number   =").nth(1).unwrap().split('}').next().unwrap();
    assert_eq!(rule.split('"').skip(1).step_by(2).collect::<Vec<_>>(), JOINING_WORDS);
}
