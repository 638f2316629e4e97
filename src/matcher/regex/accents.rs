//! Taking the accents out of an expression, so that it can be matched with keys that have lost theirs.

use regex_syntax::ast::{Ast, ClassSet, ClassSetItem, ClassSetUnion, Concat, Literal, LiteralKind};

use crate::fold::Folding;
use crate::support::sorting::sort_rarely;

const ACCENTS: Folding = Folding { case: false, accents: true };

/// Replaces each character of `expression` by what it is without accents.
///
/// The parser limits how deep an expression is nested, and so how deep this recurses.
pub(super) fn remove(expression: &mut Ast) {
    match expression {
        Ast::Literal(literal) if literal.byte().is_none() || literal.c.is_ascii() => {
            let asts = plain(literal, literal.c).into_iter().map(Ast::literal).collect();
            *expression = Concat { span: literal.span, asts }.into_ast();
        }
        Ast::ClassBracketed(class) => remove_in_set(&mut class.kind),
        Ast::Repetition(repetition) => remove(&mut repetition.ast),
        Ast::Group(group) => remove(&mut group.ast),
        Ast::Alternation(alternation) => {
            for branch in &mut alternation.asts {
                remove(branch);
            }
        }
        Ast::Concat(concat) => {
            for piece in &mut concat.asts {
                remove(piece);
            }
        }
        _ => {}
    }
}

/// What `character` folds to, as literals that stand where `original` does.
fn plain(original: &Literal, character: char) -> Vec<Literal> {
    let folded = ACCENTS.fold(character.into());
    let characters = folded.iter().copied().filter_map(char::from_u32);
    characters.map(|c| Literal { span: original.span, kind: LiteralKind::Verbatim, c }).collect()
}

fn remove_in_set(set: &mut ClassSet) {
    match set {
        ClassSet::Item(item) => remove_in_item(item),
        ClassSet::BinaryOp(operation) => {
            remove_in_set(&mut operation.lhs);
            remove_in_set(&mut operation.rhs);
        }
    }
}

/// Adds to `item` what its members fold to.
fn remove_in_item(item: &mut ClassSetItem) {
    let (first, last) = match item {
        ClassSetItem::Literal(literal) => (literal.clone(), literal.c),
        ClassSetItem::Range(range) => (range.start.clone(), range.end.c),
        ClassSetItem::Bracketed(class) => return remove_in_set(&mut class.kind),
        ClassSetItem::Union(union) => {
            for member in &mut union.items {
                remove_in_item(member);
            }
            return;
        }
        _ => return,
    };
    if first.byte().is_some() {
        // An escape such as `\xe9` may stand for a byte.
        return;
    }
    let mut members = Vec::new();
    for character in first.c..=last {
        if *ACCENTS.fold(character.into()) != [character.into()] {
            members.extend(plain(&first, character));
        }
    }
    sort_rarely(&mut members, |member| member.c);
    members.dedup();
    let items = members.into_iter().map(ClassSetItem::Literal).chain([item.clone()]).collect();
    *item = ClassSetItem::Union(ClassSetUnion { span: first.span, items });
}
