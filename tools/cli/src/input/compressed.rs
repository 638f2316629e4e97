//! Decompressing an input that is gzip, bzip2, xz or zstd.
//!
//! Each of them is a row of *members*, which are compressed one by one: `cat a.gz b.gz` is a valid
//! file, and so is what parallel compressors write. Tapes and block devices add zero bytes at the end.

use std::io::{self, BufRead, BufReader, Read};

use ruzstd::decoding::{FrameDecoder, StreamingDecoder};

use super::reader::{Reader, starts_with};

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

impl Compression {
    /// The compression that the first bytes of `reader` announce.
    pub fn of(reader: &mut Reader<'_>) -> io::Result<Option<Self>> {
        let mut signatures = vec![
            (b"\x1f\x8b\x08".to_vec(), Self::Gzip),
            (b"\xfd7zXZ\0".to_vec(), Self::Xz),
            (b"\x28\xb5\x2f\xfd".to_vec(), Self::Zstd),
            // This frame has no content. `pzstd` starts with one.
            (b"P*M\x18".to_vec(), Self::Zstd),
        ];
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

    pub fn decompress(self, reader: Reader<'_>) -> Reader<'_> {
        let source = BufReader::with_capacity(1 << 16, reader);
        Box::new(Members { compression: self, state: State::Between(source) })
    }
}

type Source<'a> = BufReader<Reader<'a>>;

struct Members<'a> {
    compression: Compression,
    state: State<'a>,
}

enum State<'a> {
    Between(Source<'a>),
    Gzip(Box<flate2::bufread::GzDecoder<Source<'a>>>),
    Bzip2(bzip2::bufread::BzDecoder<Source<'a>>),
    Xz(Box<lzma_rust2::XzReader<Source<'a>>>),
    Zstd(Box<StreamingDecoder<Source<'a>, FrameDecoder>>),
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
            Compression::Xz => State::Xz(lzma_rust2::XzReader::new(source, false).into()),
            Compression::Zstd if first >> 4 == 5 => {
                skip_frame(&mut source)?;
                State::Between(source)
            }
            Compression::Zstd => {
                let frame = StreamingDecoder::new_with_max_window_size(source, ZSTD_WINDOW);
                State::Zstd(frame.map_err(io::Error::other)?.into())
            }
        })
    }

    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = match &mut self.state {
                State::Between(_) => 0,
                State::Gzip(member) => member.read(buffer)?,
                State::Bzip2(member) => member.read(buffer)?,
                State::Xz(member) => member.read(buffer)?,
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
                State::Xz(member) => State::Between(member.into_inner()),
                State::Zstd(member) => State::Between(check_frame(*member)?),
                State::Ended => State::Ended,
            };
        }
    }
}

/// Passes a zstd frame that holds no content: four bytes of signature, a length, and so many bytes.
fn skip_frame(source: &mut Source<'_>) -> io::Result<()> {
    let mut header = [[0; 4]; 2];
    source.read_exact(header.as_flattened_mut())?;
    if !header[0].ends_with(b"*M\x18") {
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
fn check_frame<'a>(frame: StreamingDecoder<Source<'a>, FrameDecoder>) -> io::Result<Source<'a>> {
    let (source, frame) = frame.into_parts();
    match frame.get_checksum_from_data() {
        Some(stored) if Some(stored) != frame.get_calculated_checksum() => {
            Err(io::Error::other("the checksum does not match"))
        }
        _ => Ok(source),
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
                name if is_cut => io::Error::other(format!("the {name} data is cut short")),
                name => io::Error::other(format!("the {name} data is damaged: {error}")),
            }
        })
    }
}
