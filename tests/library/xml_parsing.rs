//! What the XML builder accepts and refuses, against xmllint.

use colex::xml::XmlBuilder;

use crate::common::xmllint::xmllint;

/// The document as both forms give it back, once xmllint has found it equal to the `source`.
fn round_trip(source: &[u8]) -> String {
    let shown = String::from_utf8_lossy(source);
    let builder = XmlBuilder::new(source);
    let index = builder.clone().build().unwrap_or_else(|error| panic!("{shown}: {error}"));
    let printed = index.unpack().unwrap().to_string();
    assert_eq!(builder.build_archive().unwrap().unpack().unwrap().to_string(), printed);
    if let [Some(before), Some(after)] =
        [source, printed.as_bytes()].map(|xml| xmllint(&["--c14n"], xml))
    {
        assert!(before.status.success(), "{shown}: {}", String::from_utf8_lossy(&before.stderr));
        assert_eq!(String::from_utf8(after.stdout), String::from_utf8(before.stdout), "{shown}");
    }
    printed
}

fn refusal(source: impl AsRef<[u8]>) -> String {
    let built = XmlBuilder::new(source.as_ref()).build();
    built.expect_err(&String::from_utf8_lossy(source.as_ref())).to_string()
}

#[test]
fn documents_come_back_with_the_same_canonical_form() {
    for (source, ending) in [
        ("<a></a >", "<a/>"),
        ("<a> x <b\n/>y<!-- c -->z<?p  d ?>\n</a>\n", "<a> x <b/>y<!-- c -->z<?p d ?>\n</a>"),
        ("<!--a--><?b?> <a/> <?c d?><!---->", "<!--a-->\n<?b?>\n<a/>\n<?c d?>\n<!---->"),
        ("<?xml-stylesheet href='s'?><a/>", "<?xml-stylesheet href='s'?>\n<a/>"),
        ("<a>x<![CDATA[<&]]]]><![CDATA[>]]><![CDATA[]]>y</a>", "<a>x&lt;&amp;]]&gt;y</a>"),
        ("<a>&#x1F600;&#65;&apos;&quot;\u{FEFF}</a>", "<a>😀A'\"\u{FEFF}</a>"),
        ("<a b='1\r\n2\t3'>1\r\n2\r3&#13;</a>", "<a b=\"1 2 3\">1\n2\n3&#13;</a>"),
        ("<a b = '\">&#9;&#10;&#13;' c=''/>", r#"<a b="&quot;&gt;&#9;&#10;&#13;" c=""/>"#),
        (
            "<p:a xmlns:p='urn:p' xmlns='urn:d'><b xmlns='' p:c='1' xml:lang='fr'/></p:a>",
            r#"<b xmlns="" p:c="1" xml:lang="fr"/></p:a>"#,
        ),
        ("<?xml version='1.0' standalone='yes' ?><水·/>", "<水·/>"),
        (
            "<!DOCTYPE a [<!ENTITY x '<b c=\"&y;\">&y;</b>'><!ENTITY y '1&#38;#60;2'><!ENTITY y 'no'>]><a>&x;&y;.</a>",
            r#"<a><b c="1&lt;2">1&lt;2</b>1&lt;2.</a>"#,
        ),
        (
            "<!DOCTYPE a [<!ENTITY n '1&#10;2'><!ENTITY o ''>]><a b='&n;&o;'>&n;&o;</a>",
            "<a b=\"1 2\">1\n2</a>",
        ),
        ("<!DOCTYPE a [<!ENTITY % p '<!ENTITY x \"y\">'> %p;]><a>&x;</a>", "<a>y</a>"),
        ("<!DOCTYPE a [<!ENTITY z '&#xFEFF;z'>]><a>.&z;</a>", "<a>.\u{FEFF}z</a>"),
        (
            "<!DOCTYPE a [<!-- ]> ' --><?p ]> \"?><!ATTLIST a d CDATA ']>' t NMTOKENS #IMPLIED e (x|1) #FIXED 'x'>]><a t=' x  y '/>",
            "]>\n<a t=\"x y\"/>",
        ),
        (
            "<!DOCTYPE a [<!ELEMENT a ((b|c)+, d?)*><!ELEMENT b (#PCDATA|c)*><!ELEMENT c (#PCDATA)><!ELEMENT d ANY>\
             <!NOTATION n PUBLIC 'n'><!ENTITY i SYSTEM 'i' NDATA n><!ATTLIST d f NOTATION (n) #IMPLIED>] ><a/>",
            "] >\n<a/>",
        ),
        ("<!DOCTYPE a PUBLIC '-//x//y' 'absent.dtd'><a/>", "'absent.dtd'>\n<a/>"),
    ] {
        let printed = round_trip(source.as_bytes());
        assert!(printed.ends_with(ending), "{source} came back as {printed}");
    }
}

#[test]
fn encodings_are_read_as_marked_or_declared() {
    let declared = |name: &str, text: &[u8]| {
        [format!("<?xml version='1.0' encoding='{name}'?><a>").as_bytes(), text, b"</a>"].concat()
    };
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    for (source, text) in [
        (b"\xEF\xBB\xBF<a>\xC3\xA9</a>".to_vec(), "é"),
        (utf16("\u{FEFF}<a>é😀\r\n</a>", u16::to_le_bytes), "é😀\n"),
        (utf16("\u{FEFF}<?xml version='1.0' encoding='UTF-16'?><a>水</a>", u16::to_be_bytes), "水"),
        (utf16("<?xml version='1.0' encoding='UTF-16LE'?><a>水</a>", u16::to_le_bytes), "水"),
        (declared("ISO-8859-1", b"\xE9\x80"), "é\u{80}"),
        (declared("ISO-8859-9", b"\xF0\x80"), "ğ\u{80}"),
        (declared("windows-1252", b"\xE9\x80"), "é€"),
        (declared("US-ASCII", b"e"), "e"),
        (declared("koi8-r", b"\xD1"), "я"),
        (declared("Shift_JIS", b"\x90\x85"), "水"),
        (declared("EUC-JP", b"\xBF\xE5"), "水"),
    ] {
        assert!(round_trip(&source).ends_with(&format!("<a>{text}</a>")), "{text}");
    }
    for (source, problem) in [
        (b"<a>\n\xC3\xA9\xE9</a>".to_vec(), "line 2, column 2: the bytes here are not valid UTF-8"),
        (
            declared("US-ASCII", b"\r\n\xE9"),
            "line 2, column 1: the bytes here are not valid US-ASCII",
        ),
        (declared("klingon", b""), "the encoding `klingon` is unknown"),
        (declared("UTF-16", b""), "the bytes are not UTF-16"),
        (
            b"\xFF\xFE<\0a\0\0\xD8>\0".to_vec(),
            "line 1, column 3: the bytes here are not valid UTF-16LE",
        ),
        (b"\xFF\xFE\0\0<\0\0\0".to_vec(), "in UTF-32"),
    ] {
        assert!(refusal(&source).contains(problem), "{}", refusal(&source));
    }
}

#[test]
fn malformed_documents_get_a_line_and_a_column() {
    for (source, (line, column), problem) in [
        ("", (1, 1), "has no element"),
        ("<a>\r\n é<b></c></a>", (2, 6), "`</b>`"),
        ("<a>\n<b>", (2, 4), "`<b>` is never closed"),
        ("<a/></a>", (1, 5), "`</a>`"),
        ("<a/>\n<a/>", (2, 1), "a second root"),
        ("<a/>\n x", (2, 2), "text outside"),
        ("<a/>&#32;", (1, 5), "text outside"),
        ("<![CDATA[]]><a/>", (1, 1), "text outside"),
        ("<1a/>", (1, 1), "expected a name"),
        ("<a>1 < 2</a>", (1, 6), "expected a name"),
        ("<a\n b", (1, 1), "not closed"),
        ("<a b/>", (1, 5), "expected `=`"),
        ("<a b=c/>", (1, 6), "expected a quoted string"),
        ("<a b='1'c='2'/>", (1, 9), "expected white space"),
        ("<a b='1' c='' b='2'/>", (1, 15), "`b` is repeated"),
        ("<a b='<'/>", (1, 4), "contains `<`"),
        ("<a b='&'/>", (1, 4), "starts no reference"),
        ("<a>x & y</a>", (1, 6), "starts no reference"),
        ("<a>&nbsp;</a>", (1, 4), "`&nbsp;` is not declared"),
        ("<a>&#0;</a>", (1, 4), "not an XML character"),
        ("<a>&#xD800;</a>", (1, 4), "not an XML character"),
        ("<a>&#+65;</a>", (1, 4), "not an XML character"),
        ("<a>\u{1}</a>", (1, 4), "U+0001"),
        ("<a>x]]></a>", (1, 5), "`]]>`"),
        ("<a><!-- -- --></a>", (1, 4), "`--`"),
        ("<a><!-- ---></a>", (1, 4), "`--`"),
        ("<a><?XML x?></a>", (1, 4), "processing instruction"),
        ("\n<?xml version='1.0'?><a/>", (2, 1), "before the XML declaration"),
        ("<?xml encoding='UTF-8'?><a/>", (1, 6), "version"),
        ("<!doctype a><a/>", (1, 1), "capitals"),
        ("<a/><!DOCTYPE a>", (1, 5), "before the root element"),
        ("<!DOCTYPE a [\n<!ELEMENT a (b,c|d)>]><a/>", (2, 17), "a separator"),
        ("<!DOCTYPE a [<!ATTLIST a b TEXT 'c'>]><a/>", (1, 28), "an attribute type"),
        ("<!DOCTYPE a [<!ATTLIST a b CDATA '&e;'>]><a/>", (1, 39), "`&e;` is not declared"),
        ("<!DOCTYPE a [<a/>", (1, 14), "a declaration"),
        (
            "<!DOCTYPE a [<!ENTITY e '<b>'>]>\n<a>&e;</b></a>",
            (2, 4),
            "in `&e;`: `<b>` is never closed",
        ),
        ("<!DOCTYPE a [<!ENTITY e '</a>'>]>\n<a>&e;", (2, 4), "in `&e;`"),
        ("<!DOCTYPE a [<!ENTITY e '<'>]>\n<a b='&e;'/>", (2, 4), "contains `<`"),
        (
            "<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '&e;'>]>\n<a>&e;</a>",
            (2, 4),
            "refers to itself",
        ),
        (
            "<!DOCTYPE r [<!ENTITY e '&e;'>\n<!ATTLIST r a CDATA '&e;'>]><r/>",
            (2, 27),
            "refers to itself",
        ),
        (
            "<!DOCTYPE r [<!ENTITY e SYSTEM 'e'>\n<!ATTLIST r a CDATA '&e;'>]><r/>",
            (2, 27),
            "external",
        ),
        (
            "<!DOCTYPE r [<!ENTITY e '&#60;'>\n<!ATTLIST r a CDATA '&e;'>]><r/>",
            (2, 27),
            "contains `<`",
        ),
        (
            "<!DOCTYPE r [<!ENTITY e '&f;'>\n<!ATTLIST r a CDATA '&e;'>]><r/>",
            (2, 27),
            "not declared",
        ),
        ("<?xml version='1.0' encoding=' UTF-8'?><a/>", (1, 38), "the name of an encoding"),
        ("<!DOCTYPE a [<!ENTITY % e '&#37;e;'>\n%e;]><a/>", (2, 4), "refers to itself"),
    ] {
        let error = refusal(source);
        let place = format!("line {line}, column {column}: ");
        assert!(error.starts_with(&place) && error.contains(problem), "{source}: {error}");
        let location = XmlBuilder::new(source.as_bytes()).build().unwrap_err().location().unwrap();
        assert_eq!((location.line, location.column, location.dtd), (line, column, None));
        let agreed =
            xmllint(&["--noout"], source.as_bytes()).is_none_or(|output| !output.status.success());
        assert!(agreed, "xmllint accepts {source}");
    }
}

#[test]
fn nothing_outside_the_document_is_read() {
    let directory = tempfile::tempdir().unwrap();
    let outside = directory.path().join("outside");
    std::fs::write(&outside, "<!ENTITY e 'read'>").unwrap();
    let id = format!("SYSTEM '{}'", outside.display());
    for doctype in [format!("[<!ENTITY e {id}>]"), format!("[<!ENTITY % p {id}> %p;]"), id] {
        let error = refusal(format!("<!DOCTYPE a {doctype}><a>&e;</a>"));
        assert!(error.contains("`&e;`") && error.contains("never reads"), "{error}");
        XmlBuilder::new(format!("<!DOCTYPE a {doctype}><a/>").as_bytes()).build().unwrap();
    }
}

/// Uses what only an external subset may have, as the DTDs of DBLP and DocBook do.
const EXTERNAL_DTD: &[u8] = b"<?xml encoding='ISO-8859-1'?>
<!ENTITY % fields 'author|title'><!ENTITY % id 'key NMTOKENS #IMPLIED'><!ENTITY % q \"'\">
<!ELEMENT a (#PCDATA|%fields;)*> <!-- 100% > '% -->
<!ATTLIST a %id; note CDATA '50%fields; >'>
<!ENTITY % draft 'IGNORE'><!ENTITY % final 'INCLUDE'>
<![%draft;[ <!ENTITY state 'draft'> <![INCLUDE[ nonsense ]]> ]]>
<![ %final; [ <![INCLUDE[ <!ENTITY state 'final'> ]]> ]]>
<!ENTITY uuml '&#252;'><!ENTITY eacute '\xE9'><!ENTITY mine 'external'>
<!ENTITY % more '<!ENTITY list &#34;%fields;&#34;>'> %more;
<!ENTITY quoted 'it%q;s'>";

#[test]
fn an_external_dtd_that_is_supplied_declares_entities() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("a.dtd");
    std::fs::write(&path, EXTERNAL_DTD).unwrap();
    let content = "<a key=' 1  2 '>&uuml;&eacute; &state; &mine; &list; &quoted;</a>";
    let source =
        format!("<!DOCTYPE a SYSTEM '{}' [<!ENTITY mine 'own'>]>{content}", path.display());
    let index = XmlBuilder::new(source.as_bytes()).dtd(EXTERNAL_DTD).build().unwrap();
    index.verify().unwrap();
    let printed = index.root().to_string();
    assert!(printed.ends_with("<a key=\"1 2\">üé final own author|title it's</a>"), "{printed}");
    if let [Some(before), Some(after)] =
        [&source, &printed].map(|xml| xmllint(&["--c14n"], xml.as_bytes()))
    {
        assert!(before.status.success());
        assert_eq!(String::from_utf8(after.stdout), String::from_utf8(before.stdout));
    }

    let undeclared = XmlBuilder::new(b"<a>&uuml;</a>").dtd(EXTERNAL_DTD).build().unwrap();
    assert_eq!(undeclared.root().string_value(), "ü");
}

#[test]
fn the_files_that_a_dtd_includes_have_to_be_supplied_too() {
    let main =
        b"<!ENTITY % set SYSTEM 'set.ent'> %set; <!ELEMENT a (%from_set;)*> <![%flag;[ ? ]]>";
    let builder = XmlBuilder::new(b"<!DOCTYPE a SYSTEM 'a.dtd'><a>&x;</a>").dtd(main);
    let error = builder.clone().build().unwrap_err().to_string();
    assert!(error.contains("`&x;` is not declared in the external DTD"), "{error}");
    assert_eq!(builder.dtd(b"<!ENTITY x 'y'>").build().unwrap().root().string_value(), "y");
}

#[test]
fn a_malformed_dtd_gets_its_own_line_and_column() {
    for (dtd, (line, column), problem) in [
        (&b"\n <!ELEMENT a (b,c|d)>"[..], (2, 2), "a separator"),
        (b"<![INCLUDE[\n", (2, 1), "lacks its `]]>`"),
        (b"<![IGNORE[ <![ ]]>", (1, 1), "lacks its `]]>`"),
        (b"<![MAYBE[]]>", (1, 1), "`INCLUDE` or `IGNORE`"),
        (b"<!ENTITY % p '&#37;p;'>\n<!ELEMENT a %p;>", (2, 1), "refers to itself"),
        (b"<!ENTITY % p 'ANY> x'>\n<!ELEMENT a %p;>", (2, 1), "ends the declaration"),
        (b"<!ENTITY e 'x>", (1, 1), "the closing `'`"),
        (b"<html>", (1, 1), "a declaration"),
        (b"\n\xE9", (2, 1), "not valid UTF-8"),
    ] {
        let error = XmlBuilder::new(b"<a/>").dtd(b"").dtd(dtd).build().unwrap_err();
        let location = error.location().unwrap();
        assert_eq!(
            (location.line, location.column, location.dtd),
            (line, column, Some(1)),
            "{error}"
        );
        assert!(error.to_string().contains(problem), "{error}");
    }
    let floor = |i: u32| format!("<!ENTITY % e{i} '{}'>", format!("%e{};", i - 1).repeat(10));
    let tower = format!("<!ENTITY % e0 'lol'>{}", String::from_iter((1..=12).map(floor)));
    let error = XmlBuilder::new(b"<a/>").dtd(tower.as_bytes()).build().unwrap_err();
    assert!(error.to_string().contains("passes its limit"), "{error}");
}

#[test]
fn xhtml_has_its_entities_by_its_public_identifier() {
    let content = "<html title='&eacute;'>&nbsp;&euro;&lang;&LT;&copy;</html>";
    for doctype in [
        "PUBLIC '-//W3C//DTD XHTML 1.0 Strict//EN' 'strict.dtd' [<!ENTITY copy 'c'>]",
        "PUBLIC '-//W3C//DTD XHTML 1.1//EN' 'x.dtd' [<!ENTITY copy 'c'>]",
        "[<!ENTITY copy 'c'><!ENTITY % l PUBLIC '-//W3C//ENTITIES Latin 1 for XHTML//EN' 'l'>%l;]",
    ] {
        let source = format!("<!DOCTYPE html {doctype}>{content}");
        let printed = XmlBuilder::new(source.as_bytes()).build().unwrap().root().to_string();
        assert!(printed.ends_with("<html title=\"é\">\u{a0}€\u{2329}&lt;c</html>"), "{printed}");
    }
    for doctype in ["", "PUBLIC '-//Other//DTD XHTML//EN' 'x.dtd'"] {
        assert!(refusal(format!("<!DOCTYPE html {doctype}>{content}")).contains("`&eacute;`"));
    }
}

#[test]
fn entity_expansion_has_a_limit() {
    let tower = |mark: &str, reference: &str, ground: &str| -> String {
        let floor = |i: u32| {
            format!("<!ENTITY {mark} e{i} '{}'>", format!("{reference}e{};", i - 1).repeat(10))
        };
        format!("<!ENTITY {mark} e0 '{ground}'>{}", (1..=12).map(floor).collect::<String>())
    };
    for source in [
        format!("<!DOCTYPE a [{}]><a>&e12;</a>", tower("", "&", "lol")),
        format!("<!DOCTYPE a [{}]><a b='&e12;'/>", tower("", "&", "")),
        format!("<!DOCTYPE a [{}%e12;]><a/>", tower("%", "&#37;", "")),
        format!("<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>", "x".repeat(9000), "&e;".repeat(9000)),
    ] {
        let limit = (1 << 20) + 10 * source.len();
        assert!(refusal(&source).ends_with(&format!("passes its limit of {limit} bytes")));
    }
    let twice = XmlBuilder::new(b"<!DOCTYPE a [<!ENTITY e 'four'>]><a>&e;&amp;&e;</a>");
    assert!(
        twice.clone().max_expansion(8).build().is_ok() && twice.max_expansion(7).build().is_err()
    );

    let chain: String = (1..20_000).map(|i| format!("<!ENTITY e{i} '&e{};'>", i - 1)).collect();
    let source = format!("<!DOCTYPE a [<!ENTITY e0 'x'>{chain}]><a b='&e19999;'>&e19999;</a>");
    let index = XmlBuilder::new(source.as_bytes()).build().unwrap();
    assert!(index.root().to_string().ends_with("<a b=\"x\">x</a>"));
}

#[test]
fn what_is_built_from_garbled_xml_is_sound() {
    let source = "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e '<b>é</b>'><!ENTITY % p '<!ELEMENT a (b|c)*>'>%p;\
                  <!ATTLIST a b ID #IMPLIED>]><a b='&#65;'>&e;<![CDATA[x]]><!--c--><?p d?><c/></a>";
    let mut rng = fastrand::Rng::with_seed(5);
    let mut built = 0;
    for _ in 0..20_000 {
        let mut text: Vec<char> = source.chars().collect();
        for _ in 0..rng.usize(1..=3) {
            let at = rng.usize(..text.len() - 3);
            let from = rng.usize(..text.len() - 3);
            let copied = text[from..from + rng.usize(..3)].to_vec();
            text.splice(at..at + rng.usize(..3), copied);
        }
        let text = String::from_iter(text);
        match XmlBuilder::new(text.as_bytes()).build() {
            Ok(index) => {
                index.verify().unwrap_or_else(|error| panic!("{text}: {error}"));
                built += 1;
            }
            Err(error) => assert!(error.to_string().starts_with("line 1, column "), "{error}"),
        }
    }
    assert!(built > 500);
}
