//! Folding the characters of an expression, so that it can be matched with keys that are folded.

use regex_syntax::ast::{
    Ast, ClassSet, ClassSetItem, ClassSetUnion, Concat, Flag, Flags, HexLiteralKind, Literal,
    LiteralKind, Span,
};

use crate::fold::{self, Folding, Strays, Unit};
use crate::support::sorting::sort_rarely;

/// Replaces each character of `expression` by what it folds to.
pub(super) fn fold(expression: &mut Ast, folding: Folding) {
    Folder { folding, is_unicode: true }.fold(expression);
}

#[derive(Clone, Copy)]
struct Folder {
    folding: Folding,
    /// Whether the flag `u` is set. Without it, an escape such as `\xe9` is a byte and no character.
    is_unicode: bool,
}

impl Folder {
    /// The parser limits how deep an expression is nested, and so how deep this recurses.
    fn fold(&mut self, expression: &mut Ast) {
        match expression {
            Ast::Literal(literal) => *expression = self.fold_run(&[(**literal).clone()]),
            Ast::Flags(set) => self.apply(&set.flags),
            Ast::ClassBracketed(class) if self.is_unicode => self.fold_set(&mut class.kind),
            Ast::Repetition(repetition) => self.fold(&mut repetition.ast),
            Ast::Group(group) => {
                // Flags last to the end of their group.
                let mut inner = *self;
                group.flags().inspect(|flags| inner.apply(flags));
                inner.fold(&mut group.ast);
            }
            Ast::Alternation(branches) => branches.asts.iter_mut().for_each(|ast| self.fold(ast)),
            Ast::Concat(concat) => self.fold_sequence(&mut concat.asts),
            _ => {}
        }
    }

    fn apply(&mut self, flags: &Flags) {
        self.is_unicode = flags.flag_state(Flag::Unicode).unwrap_or(self.is_unicode);
    }

    /// Neighbouring literals are folded together, because several may make one character.
    fn fold_sequence(&mut self, pieces: &mut Vec<Ast>) {
        let mut run = Vec::new();
        for mut piece in std::mem::take(pieces) {
            if let Ast::Literal(literal) = &piece {
                run.push((**literal).clone());
                continue;
            }
            pieces.extend((!run.is_empty()).then(|| self.fold_run(&std::mem::take(&mut run))));
            self.fold(&mut piece);
            pieces.push(piece);
        }
        pieces.extend((!run.is_empty()).then(|| self.fold_run(&run)));
    }

    /// What one or more `literals` fold to.
    fn fold_run(&self, literals: &[Literal]) -> Ast {
        let span = literals[0].span;
        let mut text = Vec::new();
        for literal in literals {
            match literal.byte() {
                Some(byte) if !self.is_unicode => text.push(byte),
                _ => Strays::Raw.write(literal.c.into(), &mut text),
            }
        }
        let units = self.folding.units(&text).into_iter();
        Concat { span, asts: units.map(|unit| Ast::literal(literal_of(unit, span))).collect() }
            .into_ast()
    }

    fn fold_set(&self, set: &mut ClassSet) {
        match set {
            ClassSet::Item(item) => self.fold_item(item),
            ClassSet::BinaryOp(operation) => {
                self.fold_set(&mut operation.lhs);
                self.fold_set(&mut operation.rhs);
            }
        }
    }

    /// Adds to `item` what its members fold to, where that is one character.
    fn fold_item(&self, item: &mut ClassSetItem) {
        let span = *item.span();
        let characters = match item {
            ClassSetItem::Literal(literal) => literal.c..=literal.c,
            ClassSetItem::Range(range) => range.start.c..=range.end.c,
            ClassSetItem::Bracketed(class) => return self.fold_set(&mut class.kind),
            ClassSetItem::Union(union) => {
                return union.items.iter_mut().for_each(|member| self.fold_item(member));
            }
            _ => return,
        };
        let mut members = Vec::new();
        for character in characters.map(Unit::from) {
            match *self.folding.fold(character) {
                [folded] if folded != character => members.push(folded),
                _ => {}
            }
        }
        sort_rarely(&mut members, |&member| member);
        members.dedup();
        let added = members.into_iter().map(|unit| ClassSetItem::Literal(literal_of(unit, span)));
        let items = added.chain([item.clone()]).collect();
        *item = ClassSetItem::Union(ClassSetUnion { span, items });
    }
}

/// A character as it is, and a stray as an escaped byte.
fn literal_of(unit: Unit, span: Span) -> Literal {
    match char::from_u32(unit) {
        Some(c) => Literal { span, kind: LiteralKind::Verbatim, c },
        None => {
            let kind = LiteralKind::HexFixed(HexLiteralKind::X);
            Literal { span, kind, c: fold::bytes_of(unit).0[0].into() }
        }
    }
}
