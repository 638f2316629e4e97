//! Each part of the language, with values that follow from the XPath 1.0 recommendation.

use colex::xml::{Answer, Query};

use super::{check, index};

const TREE: &str =
    "<!DOCTYPE r><r><a><b/><c/></a><d x='1' y='2'><e/>t<f><g/></f></d><h><i/></h></r>";

#[test]
fn each_axis_selects_in_document_order() {
    check(
        TREE,
        &[
            ("//d/child::node()", "e t f"),
            ("//d/attribute::node()", "x y"),
            ("//d/attribute::text() | //d/@comment()", ""),
            ("//d/descendant::node()", "e t f g"),
            ("//d/descendant-or-self::*", "d e f g"),
            ("//g/parent::f | //b/parent::f", "f"),
            ("//g/ancestor::node()", "/ r d f"),
            ("//g/ancestor-or-self::*", "r d f g"),
            ("//*/self::e", "e"),
            ("//e/following-sibling::node()", "t f"),
            ("//f/preceding-sibling::node()", "e t"),
            ("//e/following::node()", "t f g h i"),
            ("//f/preceding::node()", "a b c e t"),
            ("/r/preceding-sibling::node() | /following::node() | /parent::node()", ""),
            ("/ child :: r / descendant :: g", "g"),
        ],
    );
}

#[test]
fn an_attribute_comes_between_its_element_and_the_content() {
    check(
        TREE,
        &[
            ("//@x/following::*", "e f g h i"),
            ("//@x/following::node()[1]", "e"),
            ("//@y/preceding::node()", "a b c"),
            ("//@y/preceding::node()[1]", "c"),
            ("//@*[following::e]", "x y"),
            ("//@*/following-sibling::node() | //@*/preceding-sibling::node()[1]", ""),
            ("//@*[following-sibling::e] | //@x/following-sibling::node()[1]", ""),
            ("//@x/ancestor-or-self::node()[position() < 3]", "d x"),
            ("//@x/descendant-or-self::node()[1]", "x"),
            ("//@x/self::x | //@x/self::*", ""),
        ],
    );
}

#[test]
fn positions_count_backwards_on_the_reverse_axes() {
    check(
        TREE,
        &[
            ("//g/ancestor::*[1]", "f"),
            ("//g/ancestor::*[last()]", "r"),
            ("//g/ancestor-or-self::*[2]", "f"),
            ("//h/preceding-sibling::*[1]", "d"),
            ("//h/preceding::*[position() <= 3]", "e f g"),
            ("//h/preceding::*[*][2]", "d"),
            ("//h/preceding::*[2][*]", "f"),
            ("//b/following::*[position() mod 2 = 0]", "d f h"),
            ("//*[preceding-sibling::*[1][self::a]]", "d"),
        ],
    );
}

#[test]
fn positions_after_parentheses_count_in_the_whole_document() {
    check(
        TREE,
        &[
            ("//*[2]", "c d f"),
            ("/descendant-or-self::node()/child::*[2]", "c d f"),
            ("/descendant::*[2]", "a"),
            ("(//*)[2]", "a"),
            ("(//g/ancestor::*)[1]", "r"),
            ("(//i | //b)[last()]/..", "h"),
            ("(//*)[not(*)][3]", "e"),
            ("(//d)//*", "e f g"),
            ("//*[(.//*)[last()][self::g]]", "d f"),
        ],
    );
}

#[test]
fn a_relative_path_starts_at_the_document() {
    check(TREE, &[("r/a/*", "b c"), ("a", ""), (".", "/"), (".//g", "g"), ("*", "r"), ("..", "")]);
}

#[test]
fn a_processing_instruction_is_selected_by_its_target() {
    check(
        "<?p one?><r><?q two?><?p three?><p/></r>",
        &[
            ("//processing-instruction()", "p q p"),
            ("//processing-instruction( 'p' )", "p p"),
            ("string(/r/processing-instruction(\"p\"))", "three"),
            ("name(/r/node())", "q"),
            ("//processing-instruction('')", ""),
        ],
    );
}

#[test]
fn operators_need_no_spaces_and_may_be_names() {
    check(
        "<r><or>1</or><div>abc</div><mod>6</mod><a-b>4</a-b></r>",
        &[
            (r#"//*[.="1"or.="abc"]"#, "or div"),
            ("//*[.>1and.<5]", "a-b"),
            ("r[or or or]/mod mod r/a-b", "2"),
            ("r/mod div2", "3"),
            ("r/* * r/mod", "6"),
            ("r/a-b -1", "3"),
            ("r/a-b-1", ""),
        ],
    );
}

#[test]
fn arithmetic_is_that_of_doubles() {
    check(
        "<r/>",
        &[
            ("1 + 2 * 3 - 4 div 8", "6.5"),
            ("8 - 4 - 2", "2"),
            ("8 - (4 - 2)", "6"),
            ("-(1 + 2) * 2", "-6"),
            ("1 - - -'2'", "-1"),
            ("--'2.0'", "2"),
            ("concat(5 mod -2, -5 mod 2, 5.5 mod 2)", "1-11.5"),
            ("concat(1 div 0, 1 div -0, 0 div 0, -0)", "Infinity-InfinityNaN0"),
            (".1 + .2", "0.30000000000000004"),
            ("1e21 + 4.", "1000000000000000000000"),
            ("1E-7", "0.0000001"),
            ("true() + r", "NaN"),
        ],
    );
}

#[test]
fn comparisons_convert_by_the_types_of_both_sides() {
    let xml = "<r><a>1</a><a>2.0</a><b>2</b><b>x</b></r>";
    for holding in [
        "//a = 2",
        "//a != 2",
        "//a = 1 + 1",
        "//b != 1 + 1",
        "//a != //a",
        "//a < //b",
        "//a >= //b",
        "3 > //a",
        "//b = string(2)",
        "//c = false()",
        "//a > false()",
        "'x' = true()",
        "'2.0' = 2",
        "'10' > '9'",
        "1 < 2 < 2",
        "1 = 2 = 0",
        "0 = 1 < 0",
        "1 or 0 and 0",
    ] {
        check(xml, &[(holding, "true")]);
    }
    for failing in [
        "//a = '2'",
        "//a = //b",
        "//a > //b",
        "//c != 1",
        "//c != //a",
        "//a < 'x'",
        "//b[1] != 1 + 1",
        "'2.0' = '2'",
        "'a' <= 'a'",
        "3 > 2 > 1",
        "0 div 0 = 0 div 0",
    ] {
        check(xml, &[(failing, "false")]);
    }
}

#[test]
fn string_functions_count_characters() {
    check(
        "<r> a \t水\u{a0}<b>𝄞 </b></r>",
        &[
            ("string-length()", "8"),
            ("normalize-space()", "a 水\u{a0}𝄞"),
            ("substring('a水𝄞b', 2, 2)", "水𝄞"),
            ("substring('12345', 1.5, 2.6)", "234"),
            ("substring('12345', 0, 3)", "12"),
            ("substring('12345', 0 div 0)", ""),
            ("substring('12345', -42, 1 div 0)", "12345"),
            ("substring('12345', -1 div 0, 1 div 0)", ""),
            ("substring('12345', -1 div 0)", "12345"),
            ("substring-before('1999/04/01', '/')", "1999"),
            ("substring-after('1999/04/01', '/')", "04/01"),
            ("concat(substring-after('ab', ''), substring-before('ab', 'x'))", "ab"),
            ("translate('--a水a--', 'a水a-', 'ABC')", "ABA"),
            ("contains(r, //b) and starts-with(12, 1) and contains(//c, '')", "true"),
        ],
    );
}

#[test]
fn number_functions_round_as_xpath_says() {
    check(
        "<r><a> 1.5 </a><a>-4</a><b>1e3</b></r>",
        &[
            ("sum(//a)", "-2.5"),
            ("1 div sum(//c)", "Infinity"),
            ("concat(sum(//b), number('+1'), number(''), number('inf'))", "NaNNaNNaNNaN"),
            ("//*[number() = 1.5]", "a"),
            ("concat(floor(-1.5), ceiling(-1.5), round(-1.5), round(2.5))", "-2-1-13"),
            ("round(0.49999999999999994)", "0"),
            ("1 div round(-0.5)", "-Infinity"),
            ("round(1 div 0)", "Infinity"),
            ("r/*[count(../a)] | r/*[1.5] | r/*[0]", "a"),
        ],
    );
}

#[test]
fn the_language_is_that_of_the_nearest_attribute() {
    check(
        "<r><a xml:lang='en-GB'><b/><c xml:lang='EN'/><d xml:lang='eng'>t</d></a></r>",
        &[
            ("//*[lang('en')]", "a b c"),
            ("//*[lang('en-gb')]", "a b"),
            ("//text()[lang('eng')]", "t"),
            ("lang('en')", "false"),
        ],
    );
}

#[test]
fn an_answer_has_the_type_of_its_query() {
    let index = index(TREE);
    for (text, expected) in [
        ("count(//@*)", Answer::Number(2.0)),
        ("string(//@*)", Answer::String("1".into())),
        ("//@* = 2", Answer::Boolean(true)),
    ] {
        let query = Query::parse(text).unwrap();
        assert_eq!(index.evaluate(&query), expected);
        assert!(!query.selects_nodes());
        assert_eq!((index.count(&query), index.find(&query).next()), (0, None));
    }
    assert_eq!(index.evaluate(&"//@*".parse().unwrap()).to_string(), "1");
}

#[test]
fn a_string_value_spans_descendants() {
    let filler = String::from_iter((0..3000).map(|number| format!("<p>entry {number}.</p>")));
    let mixed = "<p>a <i>TERT</i> gene</p><p>T<i>E<b>R</b></i><!--no-->T</p><p>TE<i>x</i>RT</p>";
    for filler in ["", &filler] {
        let index = index(&format!("<r>{mixed}{filler}</r>"));
        let texts = |query: &str| {
            Vec::from_iter(index.find(&query.parse().unwrap()).map(|node| node.string_value()))
        };
        assert_eq!(texts("//p[contains(., 'TERT')]"), ["a TERT gene", "TERT"]);
        assert_eq!(texts("//p[contains(., 'T g')]"), ["a TERT gene"]);
        assert_eq!(texts("//*[. = 'TERT']"), ["TERT", "TERT"]);
        assert_eq!(texts("//p[starts-with(., 'TE')]"), ["TERT", "TExRT"]);
        assert_eq!(texts("//p[text()[contains(., 'TERT')]]"), [""; 0]);
        assert_eq!(texts("//p[text()[contains(., 'gene')]]"), ["a TERT gene"]);
    }
}

#[test]
fn a_long_string_is_found_across_tags() {
    let half = "水x".repeat(50_000);
    let xml = format!("<r><a>{half}<i/>{half}</a><b>{half}<i/>{half}y</b><c>{half}<i/>y</c></r>");
    check(
        &xml,
        &[
            (&format!("r/*[contains(., '{half}{half}')]"), "a b"),
            (&format!("r/*[. = '{half}{half}']"), "a"),
        ],
    );
}

#[test]
fn depth_costs_neither_stack_nor_quadratic_time() {
    let index = index(&("<a>x".repeat(50_000) + "<b>y</b>" + &"</a>".repeat(50_000)));
    for (query, count) in [
        ("//a[contains(., 'xy')]", 50_000),
        ("//a//a", 49_999),
        ("/a//a[.//b][1]/..", 49_999),
        ("//a/ancestor::a", 49_999),
        ("//a/ancestor::a[1]", 49_999),
        ("//text()/following::a", 49_999),
        ("//a[preceding::text()]", 49_999),
        ("//b/preceding::node()[last()]", 1),
        ("/descendant::a[last()]", 1),
    ] {
        assert_eq!(index.find(&query.parse().unwrap()).count(), count, "{query}");
    }
}

#[test]
fn many_siblings_cost_no_quadratic_time() {
    let records = String::from_iter((0..50_000).map(|number| format!("<a n='{number}'/>")));
    check(
        &format!("<r>{records}</r>"),
        &[
            ("count(//a/following-sibling::a)", "49999"),
            ("count(//a/preceding-sibling::*[1])", "49999"),
            ("count(//a/preceding::a[position() < 3])", "49999"),
            ("count(//a[count(preceding-sibling::a) = @n])", "50000"),
            ("count(//a[@n * 2 = //@n])", "25000"),
            ("count(//a[@n > sum(//@n) div count(//a)])", "25000"),
            ("string(//@n[not(. < //@n)])", "49999"),
        ],
    );
}

#[test]
fn nested_predicates_cost_no_exponential_time() {
    let nested = |start: &str| format!("count(//a{}{})", start.repeat(15), ") > 0]".repeat(15));
    check(
        &format!("<r>{}</r>", "<a/>".repeat(10)),
        &[(&nested("[count(../a"), "10"), (&nested("[position() * count((../a)"), "10")],
    );
}
