//! The storage form of a document: the transform's arrays, compressed with PPMd.
//!
//! The names, the rows and the values are a stream each. A row is one number, in groups of seven bits
//! with the lowest first, in which every byte but the last has its top bit set:
//!
//! ```text
//! bit   0              1              2
//!       | a last child | has children | label ...
//! ```

use std::io::Read;

use ppmd_rust::{PPMD7_MAX_ORDER, PPMD7_MIN_MEM_SIZE, PPMD7_MIN_ORDER, Ppmd7Decoder};

use super::{Document, Stats, XmlArchive};
use crate::container::{Fields, Sections};
use crate::support::string_list::StringList;
use crate::support::verdict::ensure;
use crate::support::verdict::in_section;
use crate::tree::{MAX_NODES, Transform};
use crate::{Error, Result};

/// The most memory that a PPMd model may ask for.
const MAX_MEMORY: u64 = 256 << 20;

impl XmlArchive<'_> {
    /// Unpacks the whole document, in time and memory linear in its size. Fails if the file is
    /// damaged.
    pub fn unpack(&self) -> Result<Document> {
        self.view().unpack()
    }

    /// Returns statistics about the document, in constant time.
    pub fn stats(&self) -> Stats {
        self.view().stats
    }
}

pub(crate) struct ArchiveView<'a> {
    stats: Stats,
    names: Stream<'a>,
    rows: Stream<'a>,
    values: Stream<'a>,
}

impl<'a> ArchiveView<'a> {
    pub(super) fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let stats = sections.read("counts", |fields| {
            let mut count = || fields.at_most(MAX_NODES, "a count");
            Ok(Stats {
                nodes: count()?,
                elements: count()?,
                attributes: count()?,
                texts: count()?,
                labels: count()?,
                value_bytes: fields.u64()?,
            })
        })?;
        let mut stream = |name| sections.read(name, Stream::read);
        Ok(Self {
            stats,
            names: stream("names")?,
            rows: stream("rows")?,
            values: stream("values")?,
        })
    }

    pub(super) fn verify(&self) -> Result<()> {
        self.unpack().map(drop)
    }

    fn unpack(&self) -> Result<Document> {
        // A label's first byte can be zero, so labels end in a byte that no name has.
        let names = in_section("names", self.names.strings(b' '))?;
        let transform = in_section("rows", self.transform(names.len()))?;
        let document =
            Document::checked(names, transform, in_section("values", self.values.strings(0))?)?;
        if document.stats() != self.stats {
            return Err(Error::in_section("counts", "they are not those of the document"));
        }
        Ok(document)
    }

    fn transform(&self, alphabet: usize) -> Result<Transform, &'static str> {
        let mut labels = Vec::new();
        let mut flags = Vec::new();
        for number in self.rows.bytes()?.split_inclusive(|&byte| byte < 0x80) {
            let complete = number.len() <= 5 && number.last() < Some(&0x80);
            ensure(complete, "a number is too long or unfinished")?;
            let code = number.iter().rfold(0, |code, &byte| code << 7 | u64::from(byte & 0x7f));
            labels.push(u32::try_from(code >> 2).unwrap_or(u32::MAX));
            flags.push(code as u8);
        }
        let last = flags.iter().map(|flags| flags & 1 != 0);
        Transform::of_arrays(labels, alphabet, last, |row, _| flags[row] & 2 != 0)
    }
}

#[cfg(feature = "build")]
pub(super) fn write(document: &Document) -> Result<XmlArchive<'static>> {
    let Document { names, transform, values } = document;
    let mut rows = Vec::new();
    for (row, last) in transform.last().into_iter().enumerate() {
        let inner = !transform.children(row).is_empty();
        let mut code =
            u64::from(transform.labels[row]) << 2 | u64::from(inner) << 1 | u64::from(last);
        while code >= 0x80 {
            rows.push(code as u8 | 0x80);
            code >>= 7;
        }
        rows.push(code as u8);
    }
    let terminated = |strings: &StringList, end: u8| -> Vec<u8> {
        strings.iter().flat_map(|string| string.iter().copied().chain([end])).collect()
    };

    let mut file = crate::container::ContainerWriter::new(crate::Kind::XmlArchive);
    file.section("counts", |out| {
        let Stats { nodes, elements, attributes, texts, labels, value_bytes } = document.stats();
        for count in [nodes, elements, attributes, texts, labels, value_bytes] {
            out.u64(count);
        }
    });
    for (name, bytes) in
        [("names", terminated(names, b' ')), ("rows", rows), ("values", terminated(values, 0))]
    {
        let fields = Stream::compress(&bytes)?;
        file.section(name, |out| out.bytes(&fields));
    }
    file.finish()?.try_into()
}

/// Bytes compressed with PPMd, variant H, and the range coder of 7z.
struct Stream<'a> {
    len: u64,
    order: u32,
    memory: u32,
    packed: &'a [u8],
}

impl<'a> Stream<'a> {
    /// The fields of a stream that holds `bytes`, in the order of model that suits their start.
    #[cfg(feature = "build")]
    fn compress(bytes: &[u8]) -> Result<Vec<u8>> {
        use std::io::Write;
        const ORDERS: [u32; 4] = [4, 8, 16, 32];
        const TRIAL: usize = 4 << 20;

        let memory = (64 * bytes.len() as u64).clamp(1 << 16, MAX_MEMORY);
        let pack = |bytes: &[u8], order| {
            let mut encoder =
                ppmd_rust::Ppmd7Encoder::new(Vec::new(), order, memory as u32).ok()?;
            encoder.write_all(bytes).ok()?;
            Some((order, encoder.finish(false).ok()?))
        };
        let trials =
            ORDERS.into_iter().filter_map(|order| pack(&bytes[..bytes.len().min(TRIAL)], order));
        let mut best = trials.min_by_key(|(_, packed)| packed.len());
        if bytes.len() > TRIAL {
            best = best.and_then(|(order, _)| pack(bytes, order));
        }
        let no_memory = || Error::invalid("there is not enough memory for PPMd");
        let (order, packed) = best.ok_or_else(no_memory)?;
        Ok(crate::container::FieldsMut::collect(|out| {
            for field in [bytes.len() as u64, order.into(), memory] {
                out.u64(field);
            }
            out.blob(&packed);
        }))
    }

    fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.u64()?;
        let order = fields.at_most(PPMD7_MAX_ORDER.into(), "the order")? as u32;
        let memory = fields.at_most(MAX_MEMORY, "the memory")? as u32;
        let usable = order >= PPMD7_MIN_ORDER && memory >= PPMD7_MIN_MEM_SIZE;
        fields.require(usable, "the order or the memory is too small")?;
        Ok(Self { len, order, memory, packed: fields.blob()? })
    }

    /// The buffer grows with what is really decoded, whatever `len` claims.
    fn bytes(&self) -> Result<Vec<u8>, &'static str> {
        const BROKEN: &str = "the PPMd stream is broken";
        let mut decoder =
            Ppmd7Decoder::new(self.packed, self.order, self.memory).or(Err(BROKEN))?;
        let mut bytes = Vec::new();
        decoder.by_ref().take(self.len).read_to_end(&mut bytes).or(Err(BROKEN))?;
        let exact = bytes.len() as u64 == self.len
            && decoder.is_finished_ok()
            && decoder.get_ref().is_empty();
        ensure(exact, "the PPMd stream does not have the length that it claims")?;
        Ok(bytes)
    }

    fn strings(&self, end: u8) -> Result<StringList, &'static str> {
        let bytes = self.bytes()?;
        let strings = bytes.split_inclusive(|&byte| byte == end);
        strings
            .map(|string| string.strip_suffix(&[end]).ok_or("the last string has no end"))
            .collect()
    }
}
