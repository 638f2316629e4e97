//! Decompressing an input that is gzip, bzip2, xz or zstd.
//!
//! Each of them is a row of *members*, which are compressed one by one: `cat a.gz b.gz` is a valid
//! file, and so is what parallel compressors write. Tapes and block devices add zero bytes at the end.
//!
//! A decoder keeps the last bytes that it has written, its *window*. In xz and zstd the file says how
//! large that may grow. A small file never fills it, so a window is refused only once it outgrows the
//! memory that there is.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder, StreamingDecoder};

use super::reader::{Reader, starts_with};
use super::window::{LargeWindow, take_xz_headers, take_zstd_header};

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

/// The ends of the names of such files.
pub const EXTENSIONS: [&str; 5] = [".gz", ".bz2", ".xz", ".zst", ".zstd"];

/// What `zstd --long=31` needs, and the most that its format is used with.
const ZSTD_WINDOW: u64 = 1 << 31;

/// A zstd frame without content starts with one of these bytes, and then the rest.
const SKIPPABLE_FIRST: std::ops::RangeInclusive<u8> = 0x50..=0x5f;
const SKIPPABLE_REST: &[u8] = b"*M\x18";

impl Compression {
    /// The compression that the first bytes of `reader` announce.
    pub fn of(reader: &mut Reader<'_>) -> io::Result<Option<Self>> {
        let mut signatures = vec![
            (b"\x1f\x8b\x08".to_vec(), Self::Gzip),
            (b"\xfd7zXZ\0".to_vec(), Self::Xz),
            (b"\x28\xb5\x2f\xfd".to_vec(), Self::Zstd),
        ];
        // These frames have no content. `pzstd` starts with one.
        let skippable = |first| ([&[first], SKIPPABLE_REST].concat(), Self::Zstd);
        signatures.extend(SKIPPABLE_FIRST.map(skippable));
        if starts_with(reader, b"BZh")? {
            // After the level comes the start of a block, or the end of an empty stream.
            for level in b'1'..=b'9' {
                for next in [b"1AY&SY", b"\x17\x72\x45\x38\x50\x90"] {
                    signatures.push(([b"BZh", &[level][..], next].concat(), Self::Bzip2));
                }
            }
        }
        for (signature, compression) in signatures {
            if starts_with(reader, &signature)? {
                return Ok(Some(compression));
            }
        }
        Ok(None)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// The content of `reader`. A window may take `memory` bytes.
    pub fn decompress(self, reader: Reader<'_>, memory: Option<u64>) -> Reader<'_> {
        let source = BufReader::with_capacity(1 << 16, reader);
        Box::new(Members { compression: self, memory, state: State::Between(source) })
    }
}

type Source<'a> = BufReader<Reader<'a>>;
/// A source, after some bytes that were taken from it for a look.
type Rewound<'a> = Chain<Cursor<Vec<u8>>, Source<'a>>;

struct Members<'a> {
    compression: Compression,
    memory: Option<u64>,
    state: State<'a>,
}

enum State<'a> {
    Between(Source<'a>),
    Gzip(Box<flate2::bufread::GzDecoder<Source<'a>>>),
    Bzip2(bzip2::bufread::BzDecoder<Source<'a>>),
    Xz {
        member: Box<lzma_rust2::XzReader<Rewound<'a>>>,
        window: u64,
        written: u64,
    },
    Zstd(Box<StreamingDecoder<Rewound<'a>, FrameDecoder>>),
    /// A frame that has been decoded to its end.
    WholeZstd(Rewound<'a>, Box<FrameDecoder>),
    Ended,
}

impl<'a> Members<'a> {
    /// Starts on the member that `source` has next, if there is one.
    fn start(&self, mut source: Source<'a>) -> io::Result<State<'a>> {
        let first = loop {
            match source.fill_buf()?.first() {
                None => return Ok(State::Ended),
                Some(0) => source.consume(1),
                Some(&first) => break first,
            }
        };
        Ok(match self.compression {
            Compression::Gzip => State::Gzip(flate2::bufread::GzDecoder::new(source).into()),
            Compression::Bzip2 => State::Bzip2(bzip2::bufread::BzDecoder::new(source)),
            Compression::Xz => self.start_xz(source)?,
            Compression::Zstd if SKIPPABLE_FIRST.contains(&first) => {
                skip_frame(&mut source)?;
                State::Between(source)
            }
            Compression::Zstd => self.start_zstd(source)?,
        })
    }

    fn start_xz(&self, mut source: Source<'a>) -> io::Result<State<'a>> {
        /// What the decoder needs beside its window.
        const TABLES: u64 = 1 << 20;
        let (headers, window) = take_xz_headers(&mut source)?;
        // A later block may name another window, and the decoder refuses one that is larger still.
        let most_bytes = self.memory.map_or(u64::MAX, |memory| memory.max(window) + TABLES);
        let most_kibibytes = u32::try_from(most_bytes >> 10).unwrap_or(u32::MAX);
        let source = Cursor::new(headers).chain(source);
        let member = lzma_rust2::XzReader::new_mem_limit(source, false, most_kibibytes);
        Ok(State::Xz { member: member.into(), window, written: 0 })
    }

    fn start_zstd(&self, mut source: Source<'a>) -> io::Result<State<'a>> {
        let (header, window) = take_zstd_header(&mut source)?;
        let source = Cursor::new(header).chain(source);
        let frame = StreamingDecoder::new_with_max_window_size(source, ZSTD_WINDOW);
        let frame = frame.map_err(io::Error::other)?;
        let Some(memory) = self.memory.filter(|&memory| window > memory) else {
            return Ok(State::Zstd(frame.into()));
        };
        // The decoder gives nothing until its window is full, so it has to be stopped before that.
        let (mut source, mut decoder) = frame.into_parts();
        let most = BlockDecodingStrategy::UptoBytes(memory.try_into().unwrap_or(usize::MAX));
        if !decoder.decode_blocks(&mut source, most).map_err(io::Error::other)? {
            return Err(io::Error::other(LargeWindow { name: "zstd", window, memory }));
        }
        Ok(State::WholeZstd(source, decoder.into()))
    }

    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = match &mut self.state {
                State::Between(_) => 0,
                State::Gzip(member) => member.read(buffer)?,
                State::Bzip2(member) => member.read(buffer)?,
                State::Xz { member, window, written } => {
                    let len = member.read(buffer)?;
                    *written += len as u64;
                    let window = *window;
                    if let Some(memory) = self.memory.filter(|&most| window.min(*written) > most) {
                        return Err(io::Error::other(LargeWindow { name: "xz", window, memory }));
                    }
                    len
                }
                State::WholeZstd(_, frame) => frame.read(buffer)?,
                State::Zstd(member) => member.read(buffer)?,
                State::Ended => return Ok(0),
            };
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            self.state = match std::mem::replace(&mut self.state, State::Ended) {
                State::Between(source) => self.start(source)?,
                State::Gzip(member) => State::Between(member.into_inner()),
                State::Bzip2(member) => State::Between(member.into_inner()),
                State::Xz { member, .. } => State::Between(member.into_inner().into_inner().1),
                State::Zstd(member) => {
                    let (source, frame) = member.into_parts();
                    end_frame(source, &frame)?
                }
                State::WholeZstd(source, frame) => end_frame(source, &frame)?,
                State::Ended => State::Ended,
            };
        }
    }
}

/// Skips a zstd frame without content. It has a four-byte signature, a length, and that many bytes.
fn skip_frame(source: &mut Source<'_>) -> io::Result<()> {
    let mut header = [[0; 4]; 2];
    source.read_exact(header.as_flattened_mut())?;
    if !header[0].ends_with(SKIPPABLE_REST) {
        return Err(io::Error::other("it has other bytes after a frame"));
    }
    let len = u32::from_le_bytes(header[1]).into();
    if io::copy(&mut source.take(len), &mut io::sink())? == len {
        Ok(())
    } else {
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}

/// Compares the checksum of a zstd frame, which its decoder only calculates.
fn end_frame<'a>(source: Rewound<'a>, frame: &FrameDecoder) -> io::Result<State<'a>> {
    match frame.get_checksum_from_data() {
        Some(stored) if Some(stored) != frame.get_calculated_checksum() => {
            Err(io::Error::other("the checksum does not match"))
        }
        _ => Ok(State::Between(source.into_inner().1)),
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_members(buffer).map_err(|error| {
            // The zstd decoder wraps the end of its input in errors of its own.
            let is_cut = error.kind() == io::ErrorKind::UnexpectedEof
                || format!("{error:?}").contains("UnexpectedEof");
            match self.compression.name() {
                _ if error.raw_os_error().is_some() => error,
                _ if error.get_ref().is_some_and(|cause| cause.is::<LargeWindow>()) => error,
                name if is_cut => io::Error::other(format!("the {name} data is cut short")),
                name => io::Error::other(format!("the {name} data is damaged: {error}")),
            }
        })
    }
}
