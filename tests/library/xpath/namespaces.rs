//! Names, as written and by namespace.

use colex::xml::Query;

use super::{check, index, shown};

const SCOPES: &str = "<a xmlns='U' xmlns:p='V' b='1' p:b='2' xml:lang='en'><p:a/><q:a xmlns:q='U' q:b='3'/><c xmlns=''><a/><p:c xmlns:p='U'><p:a/></p:c></c><z:a/></a>";

#[test]
fn wildcards_know_prefixes_and_skip_namespace_declarations() {
    let index = index("<p:a xmlns='u' xmlns:p='v' p:b='1' xmlnsx='2'><p:c/><pc/></p:a>");
    let names =
        |query: &str| Vec::from_iter(index.find(&query.parse().unwrap()).map(|node| node.name()));
    assert_eq!(names("//@*"), ["p:b", "xmlnsx"]);
    assert_eq!(names("//@xmlns | //@xmlns:p"), ["xmlns", "xmlns:p"]);
    assert_eq!(names("//p:* | //@p:*"), ["p:a", "p:b", "p:c"]);
    assert_eq!(names("//pc/..[@p:b][1]"), ["p:a"]);
}

#[test]
fn bound_names_match_by_the_nearest_declaration() {
    let index = index(SCOPES);
    for (text, expected) in [
        ("//u:a", "a q:a p:a"),
        ("//u:*", "a q:a p:c p:a"),
        ("//p:a/..", "a"),
        ("//a/..", "c"),
        ("/a", ""),
        ("/u:a/u:*[1]", "q:a"),
        ("/u:a/descendant::u:a[2]/parent::u:c", "p:c"),
        ("//*[count(u:a) = 1]", "a p:c"),
        ("//@b", "b"),
        ("//@u:b | //@p:*", "p:b q:b"),
        ("//@xml:lang", "xml:lang"),
        ("//@xmlns", ""),
        ("count(//*)", "8"),
    ] {
        let query = Query::parse_with_namespaces(text, &[("u", "U"), ("p", "V")]).unwrap();
        assert_eq!(shown(&index, &query), expected, "{text}");
        assert_eq!(index.unused_prefixes(&query), [""; 0]);
    }
}

#[test]
fn the_functions_know_namespaces_without_bindings() {
    check(
        SCOPES,
        &[
            ("//*[namespace-uri() = 'U']", "a q:a p:c p:a"),
            ("//*[namespace-uri() = '']", "c a z:a"),
            ("//@*[local-name() = 'b']", "b p:b q:b"),
            ("concat(name(//p:*), ' ', namespace-uri(//@p:b), namespace-uri(//@b))", "p:a V"),
            ("namespace-uri(//@xml:lang)", "http://www.w3.org/XML/1998/namespace"),
            ("concat(name(), local-name(//none), namespace-uri(//none))", ""),
        ],
    );
}

#[test]
fn prefixes_that_the_document_lacks_are_reported() {
    let query = Query::parse("//p:a[@u:b or @xml:id or @xmlns:v]/u:c | //pp:* | //@q:*").unwrap();
    assert_eq!(index(SCOPES).unused_prefixes(&query), ["pp", "u"]);
}

#[test]
fn a_wrong_binding_is_refused() {
    let cases: [(&[(&str, &str)], &str); 7] = [
        (&[], "column 3 of the query: no namespace is given for the prefix `p`"),
        (&[("", "U")], "no default namespace"),
        (&[("p:", "U")], "without a colon"),
        (&[("p", "")], "the URI is empty"),
        (&[("p", "U"), ("p", "V")], "another namespace"),
        (&[("xml", "U")], "another namespace"),
        (&[("xmlns", "U")], "reserved"),
    ];
    for (namespaces, problem) in cases {
        let error = Query::parse_with_namespaces("//p:a", namespaces).unwrap_err().to_string();
        assert!(error.contains(problem), "{error}");
    }
    assert!(Query::parse_with_namespaces("//p:a", &[("p", "U"), ("p", "U")]).is_ok());
}
