//! The chunk structure that WAV and AIFF share.

use super::WaveErrorKind;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Endian {
    Little,
    Big,
}

impl Endian {
    /// The unsigned number in up to eight bytes.
    pub fn read(self, bytes: &[u8]) -> u64 {
        let append = |number, &byte| number << 8 | u64::from(byte);
        match self {
            Endian::Little => bytes.iter().rev().fold(0, append),
            Endian::Big => bytes.iter().fold(0, append),
        }
    }

    /// The unsigned field of up to four bytes at `offset`, if the bytes reach that far.
    pub fn field(self, bytes: &[u8], offset: usize, width: usize) -> Option<usize> {
        Some(self.read(bytes.get(offset..offset + width)?) as usize)
    }
}

type Body<'a> = &'a [u8];

/// The sizes that an encoder leaves in `data` when it writes to a pipe and cannot seek back.
fn means_rest_of_file(size: usize) -> bool {
    size == 0xFFFF_FFFF || (0x7FFF_0000..=0x8000_0000).contains(&size)
}

/// The body of the first chunk with each of `ids`. The first two must be there.
///
/// The size in the file's own header is ignored, since so many files get it wrong.
pub(super) fn find<'a, const N: usize>(
    file: &'a [u8],
    endian: Endian,
    ids: [&str; N],
) -> Result<([Body<'a>; 2], [Option<Body<'a>>; N]), WaveErrorKind> {
    let index_of = |bytes: &[u8]| ids.iter().position(|id| bytes.starts_with(id.as_bytes()));
    let mut rest = file
        .get(12..)
        .ok_or_else(|| WaveErrorKind::Truncated("header".into()))?;
    let mut bodies = [None; N];
    while let Some((header, after)) = rest.split_first_chunk::<8>() {
        let index = index_of(header);
        let size = match endian.read(&header[4..]) as usize {
            size if header.starts_with(b"data") && means_rest_of_file(size) => after.len(),
            size => size,
        };
        let Some((body, after)) = after.split_at_checked(size) else {
            match index {
                Some(index) => {
                    return Err(WaveErrorKind::Truncated(format!("'{}' chunk", ids[index])));
                }
                // Taggers append bytes that are no chunk at all.
                None => break,
            }
        };
        if let Some(index) = index {
            bodies[index].get_or_insert(body);
        }
        // Some writers forget the pad byte after an odd size.
        let padded = size % 2 == 1 && index_of(after).is_none();
        rest = after.get(usize::from(padded)..).unwrap_or_default();
    }
    let required = |index: usize| {
        bodies[index].ok_or_else(|| {
            WaveErrorKind::Damaged(format!("it ends with no '{}' chunk", ids[index]))
        })
    };
    Ok(([required(0)?, required(1)?], bodies))
}
