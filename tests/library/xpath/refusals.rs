//! Queries that are wrong, or at the limits.

use colex::Error;
use colex::xml::Query;

use super::{check, index};

const MAX_NESTING: usize = 32;
const MAX_BYTES: usize = 1 << 20;

#[test]
fn a_fault_is_named_with_its_column() {
    for (query, column, problem) in [
        ("", 1, "expected an expression, found the end"),
        ("//a[$b]", 5, "a variable is not supported"),
        ("//a/namespace::*", 5, "the axis `namespace::` is not supported"),
        ("id('a')", 1, "`id()` is not supported"),
        ("//a/sibling::b", 5, "XPath has no axis `sibling::`"),
        ("//a[ends-with(., 'x')]", 5, "XPath 1.0 has no function `ends-with()`"),
        ("//a/count(b)", 5, "`count()` cannot be a step"),
        ("1 + substring('a')", 5, "`substring()` takes 2 or 3 arguments, and has 1"),
        ("concat('a')", 1, "`concat()` takes 2 or more arguments, and has 1"),
        ("not()", 1, "`not()` takes 1 argument, and has 0"),
        ("last(1)", 1, "`last()` takes 0 arguments, and has 1"),
        ("count('a')", 1, "`count()` needs nodes, and has a string"),
        ("//a | 1", 8, "`|` needs nodes, and has a number"),
        ("(a = 1)[1]", 8, "a predicate or a step needs nodes, and has a boolean"),
        ("//a order", 5, "expected an operator or the end of the query, found 'o'"),
        ("//a/", 5, "expected a name, found the end"),
        ("/child::", 9, "expected a name, found the end"),
        ("//a[1", 6, "expected `]`, found the end"),
        ("//a[]", 5, "expected an expression, found ']'"),
        ("text('a')", 6, "expected `)`"),
        ("//é[contains(., 'x)]", 18, "the closing `'` is missing"),
    ] {
        let error = Query::parse(query).unwrap_err();
        let expected = format!("column {column} of the query: {problem}");
        assert!(error.to_string().starts_with(&expected), "{query}: {error}");
        assert_eq!(error.location().map(|location| location.column), Some(column));
    }
}

#[test]
fn white_space_does_not_change_a_query() {
    let spaced = Query::parse(" //a / @b [ contains ( . , \"'\" ) ] ").unwrap();
    assert_eq!(spaced, Query::parse("//a/@b[contains(.,\"'\")]").unwrap());
}

#[test]
fn nesting_is_evaluated_up_to_its_limit_and_refused_after() {
    let half_the_usual_stack = std::thread::Builder::new().stack_size(1 << 20);
    half_the_usual_stack.spawn(check_nesting).unwrap().join().unwrap();
}

fn check_nesting() {
    let index = index(&("<a>".repeat(40) + &"</a>".repeat(40)));
    for (opening, closing, expected) in [
        ("(", ")", "1"),
        ("not(", ")", "true"),
        ("a[", "]", ""),
        ("descendant::a[", "][1]", ""),
        // Every kind of operator stands between one bracket and the next.
        ("0 or 1 and 1 != 1 < 1 + 1 * -a | descendant::a[", "][1]", "true"),
    ] {
        let nested = |depth| opening.repeat(depth) + "1" + &closing.repeat(depth);
        let query = Query::parse(&nested(MAX_NESTING)).unwrap();
        assert_eq!(index.evaluate(&query.clone()).to_string(), expected, "{opening}");
        for depth in [MAX_NESTING + 1, 10_000] {
            let error = Query::parse(&nested(depth)).unwrap_err().to_string();
            assert!(error.contains("nested more than 32 deep"), "{error}");
        }
    }
}

#[test]
fn length_costs_no_stack() {
    let long = |first: &str, more: &str| first.to_owned() + &more.repeat(50_000);
    check(
        "<a>1</a>",
        &[
            (&long("0", "+1"), "50000"),
            (&long("1", "*1-0"), "1"),
            (&long("a", "=1"), "true"),
            (&(long("", "-") + "a"), "1"),
            (&long("0", " or 0"), "false"),
            (&long("a", "|a"), "a"),
            (&long("a", "/../a"), "a"),
            (&long("a", "[1]"), "a"),
            (&(long("string-length(concat(1", ",1") + "))"), "50001"),
            (&(long("a", "|a") + "='" + &long("", "0123456789") + "'"), "false"),
        ],
    );
}

#[test]
fn a_query_past_the_limit_on_length_is_refused() {
    assert!(Query::parse(&"a".repeat(MAX_BYTES)).is_ok());
    let error = Query::parse(&"a".repeat(MAX_BYTES + 1)).unwrap_err();
    assert!(matches!(error, Error::TooLarge { .. }));
    assert_eq!(error.to_string(), "too many bytes in the query: the limit is 1048576");
}

/// The ends of its paths are too many to remember, and without the verdicts it would take hours.
#[test]
fn nested_predicates_do_not_multiply_the_time() {
    let document = format!("<r>{}</r>", "<a i='1'/><a/>".repeat(800));
    let query = "count(//a[@i][count(../a[@i][count(../a[@i][count(../a[@i]) > 1]) > 1]) > 1])";
    check(&document, &[(query, "800")]);
}
