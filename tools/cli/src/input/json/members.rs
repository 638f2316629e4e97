//! The members of an object or an array, and holding the first of them back.

use anyhow::Result;

use super::record;
use super::split::{Bracket, Piece, Splitter};

/// An object or an array with more members is not a record.
const MAX_MEMBERS: usize = 1024;
/// An object of more members than this, which are all arrays or objects, is no wrapper around one.
const MAX_WRAPPED: usize = 32;

/// A member of an object, or an item of an array, whose name is empty.
#[derive(Default)]
pub struct Member {
    pub name: Piece,
    pub value: Piece,
}

impl Member {
    /// Reads the member with `index`, or else passes the closing bracket and returns `false`.
    pub fn read(
        &mut self,
        json: &mut Splitter<'_, '_>,
        bracket: Bracket,
        index: usize,
    ) -> Result<bool> {
        let is_there = json.start_member(bracket, index as u64, &mut self.name)?;
        if is_there {
            json.value(&mut self.value)?;
        }
        Ok(is_there)
    }
}

/// The first members of an object or an array.
pub struct Start {
    pub bracket: Bracket,
    pub line: u64,
    pub members: Vec<Member>,
    /// The bytes of their names and values.
    bytes: usize,
    /// Whether the closing bracket is still to come.
    pub is_open: bool,
}

impl Start {
    /// Reads members after the opening `bracket`, until there are too many for a record.
    pub fn read(json: &mut Splitter<'_, '_>, bracket: Bracket) -> Result<Self> {
        let line = json.line();
        let mut start = Self { bracket, line, members: Vec::new(), bytes: 0, is_open: true };
        let most_bytes = json.lines.limits.record;
        while start.is_open && start.members.len() <= MAX_MEMBERS && start.bytes <= most_bytes {
            start.read_member(json)?;
        }
        Ok(start)
    }

    fn read_member(&mut self, json: &mut Splitter<'_, '_>) -> Result<()> {
        let mut member = Member::default();
        self.is_open = member.read(json, self.bracket, self.members.len())?;
        if self.is_open {
            self.bytes += member.name.text.len() + member.value.text.len();
            self.members.push(member);
        }
        Ok(())
    }

    /// Reads the other members of what has to be one record.
    pub fn finish(&mut self, json: &mut Splitter<'_, '_>) -> Result<()> {
        while self.is_open {
            json.lines.blame(self.line);
            json.lines.limits.check_len(self.bytes)?;
            json.lines.limits.check_fields(self.members.len())?;
            self.read_member(json)?;
        }
        Ok(())
    }

    /// The largest array or object among the members, if this may be only a wrapper around it.
    pub fn wrapped(&self) -> Option<&Member> {
        let collections = self.members.iter().filter(|member| !record::is_field(&member.value));
        let len = self.members.len();
        if len > MAX_WRAPPED && collections.clone().count() == len {
            return None;
        }
        collections.max_by_key(|member| member.value.text.len())
    }
}

/// The text of the object or the array that has `members`.
pub fn join(bracket: Bracket, members: &[Member]) -> Vec<u8> {
    let (brackets, colon): (_, &[u8]) =
        if bracket == Bracket::Object { (b"{}", b":") } else { (b"[]", b"") };
    let members =
        members.iter().map(|Member { name, value }| [&name.text, colon, &value.text].concat());
    [&brackets[..1], &Vec::from_iter(members).join(&b','), &brackets[1..]].concat()
}
