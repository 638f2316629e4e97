//! The parts of declarations whose syntax is only checked.

use crate::xml::scanner::{Scanned, Scanner};

/// Reads `SYSTEM "..."` or `PUBLIC "..." "..."`, and gives the public identifier if there is one.
pub(super) fn external_id<'a>(
    input: &mut Scanner<'a>,
    public_suffices: bool,
) -> Scanned<Option<&'a str>> {
    let is_public = input.eat("PUBLIC");
    if !is_public && !input.eat("SYSTEM") {
        return Err(input.expected("`SYSTEM` or `PUBLIC`"));
    }
    input.space()?;
    let first = input.literal()?;
    if is_public {
        let allowed = |c: char| c.is_ascii_alphanumeric() || " \n-'()+,./:=?;!*#@$_%".contains(c);
        if let Some(c) = first.chars().find(|&c| !allowed(c)) {
            return Err(format!("a public identifier contains {c:?}"));
        }
        if input.skip_space() && input.at_quote() {
            input.literal()?;
        } else if !public_suffices {
            return Err(input.expected("white space and a system identifier"));
        }
    }
    Ok(is_public.then_some(first))
}

/// Reads `| b | c )` and says whether there was any alternative.
pub(super) fn alternatives(input: &mut Scanner<'_>) -> Scanned<bool> {
    let mut any = false;
    loop {
        input.skip_space();
        if !input.eat("|") {
            return input.expect(")").map(|()| any);
        }
        input.skip_space();
        input.token()?;
        any = true;
    }
}

/// Reads what an element may hold, such as `(a, (b | c)*)`, without recursion.
pub(super) fn content_model(input: &mut Scanner<'_>) -> Scanned {
    if input.eat("EMPTY") || input.eat("ANY") {
        return Ok(());
    }
    input.expect("(")?;
    input.skip_space();
    if input.eat("#PCDATA") {
        let needs_star = alternatives(input)?;
        return if input.eat("*") || !needs_star { Ok(()) } else { Err(input.expected("`*`")) };
    }
    // For each open group, its separator once that is known.
    let mut groups = vec![None];
    loop {
        input.skip_space();
        if input.eat("(") {
            groups.push(None);
            continue;
        }
        input.name()?;
        loop {
            input.eat_any(&["?", "*", "+"]);
            let Some(separator) = groups.last_mut() else { return Ok(()) };
            input.skip_space();
            if !input.eat(")") {
                let allowed = separator.map_or([",", "|"], |known| [known; 2]);
                let found = input.eat_any(&allowed);
                *separator = Some(found.ok_or_else(|| input.expected("a separator or `)`"))?);
                break;
            }
            groups.pop();
        }
    }
}
